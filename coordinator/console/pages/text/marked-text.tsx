import { type ReactElement, type ReactNode, useEffect, useRef } from 'react';
import type { Mention } from '../../../api/schemas/extractions.js';
import { spoken } from '../../parts/words.js';

/** Words of the text. Only selected ones have a `start`: typed ones must be looked for. */
export interface Passage {
  readonly words: string;
  readonly start?: number;
}

interface MarkedTextProps {
  readonly text: string;
  readonly mentions: readonly Mention[];
  readonly chosen: readonly string[];
  readonly onToggle: (id: string) => void;
  readonly onSelect: (passage: Passage) => void;
}

/** It holds the text and no other character, so that a selection's offsets are the text's own. */
export function MarkedText({ text, mentions, chosen, onToggle, onSelect }: MarkedTextProps): ReactElement {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const listener = (): void => {
      const passage = holder.current && selectedIn(holder.current);
      if (passage) {
        onSelect(passage);
      }
    };
    document.addEventListener('selectionchange', listener);
    return () => document.removeEventListener('selectionchange', listener);
  }, [onSelect]);

  const pieces: ReactNode[] = [];
  let reached = 0;
  for (const { id, kind, start, end } of mentions.toSorted((left, right) => left.start - right.start)) {
    // Of two that overlap, the later is marked from where the earlier ends.
    const from = Math.max(start, reached);
    if (from < end) {
      pieces.push(
        text.slice(reached, from),
        <mark
          key={id}
          data-kind={spoken(kind)}
          data-chosen={chosen.includes(id)}
          onClick={() => document.getSelection()?.type !== 'Range' && onToggle(id)}
        >
          {text.slice(from, end)}
        </mark>,
      );
      reached = end;
    }
  }
  return (
    <div ref={holder} className="marked-text" role="region" aria-label="Report" tabIndex={0} dir="auto">
      {pieces}
      {text.slice(reached)}
    </div>
  );
}

function selectedIn(holder: HTMLElement): Passage | undefined {
  const selection = document.getSelection();
  if (selection?.type !== 'Range' || !holder.contains(selection.anchorNode)) {
    return undefined;
  }
  const range = selection.getRangeAt(0).cloneRange();
  const before = new Range();
  before.selectNodeContents(holder);
  // A drag may end outside the text.
  if (!holder.contains(range.startContainer)) {
    range.setStart(holder, 0);
  }
  if (!holder.contains(range.endContainer)) {
    range.setEnd(holder, holder.childNodes.length);
  }
  before.setEnd(range.startContainer, range.startOffset);
  const selected = range.toString();
  const leadingSpace = selected.length - selected.trimStart().length;
  return { words: selected.trim(), start: before.toString().length + leadingSpace };
}
