import { type ReactElement, useRef } from 'react';
import type { Verdict } from '../../../api/schemas/reviews.js';
import { useShortcuts } from '../../parts/shortcuts.js';
import type { Decision } from './decisions.js';
import { labelOf } from './pairs.js';
import type { Queue } from './queue.js';

const VERDICTS = [
  { verdict: 'confirmed', verb: 'Confirm', deed: 'Confirmed', shortcut: 'c' },
  { verdict: 'rejected', verb: 'Reject', deed: 'Rejected', shortcut: 'r' },
  { verdict: 'open', verb: 'Reopen', deed: 'Reopened', shortcut: 'o' },
] as const;

interface DecisionBarProps {
  readonly queue: Queue;
  readonly mayDecide: boolean;
  readonly last: Decision | undefined;
  readonly note: string;
  readonly onNote: (note: string) => void;
  readonly onDecide: (verdict: Verdict) => void;
  readonly onUndo: () => void;
}

export function DecisionBar(props: DecisionBarProps): ReactElement {
  const { queue, mayDecide, last, note, onNote, onDecide, onUndo } = props;
  const { current, previous, next, showPair } = queue;
  const noteField = useRef<HTMLInputElement>(null);
  useShortcuts({ n: () => noteField.current?.focus() });
  const deed = VERDICTS.find(({ verdict }) => verdict === last?.verdict)?.deed ?? '';
  return (
    <div className="decision-bar panel row">
      {mayDecide && (
        <>
          {VERDICTS.filter(({ verdict }) => verdict !== queue.tab).map(({ verdict, verb, shortcut }) => (
            <Command
              key={verdict}
              name={verb}
              shortcut={shortcut}
              act={current && (() => onDecide(verdict))}
            />
          ))}
          <span className="decision-note">
            <input
              ref={noteField}
              aria-label="Note"
              aria-keyshortcuts="n"
              placeholder="Optional note"
              maxLength={2000}
              disabled={current === undefined}
              value={note}
              onChange={({ target }) => onNote(target.value)}
              onKeyDown={({ key, currentTarget }) => {
                if (key === 'Enter' || key === 'Escape') {
                  currentTarget.blur();
                }
              }}
            />
            <kbd aria-hidden>n</kbd>
          </span>
        </>
      )}
      <Command name="Previous" shortcut="k" repeats act={previous && (() => showPair(previous))} />
      <Command name="Next" shortcut="j" repeats act={next && (() => showPair(next))} />
      {mayDecide && (
        <>
          <Command name="Undo" shortcut="u" act={last && onUndo} />
          <small role="status">{last && `${deed} ${labelOf(last.before)}`}</small>
        </>
      )}
    </div>
  );
}

interface CommandProps {
  readonly name: string;
  readonly shortcut: string;
  /** Whether a held key or a double click may act more than once. */
  readonly repeats?: boolean;
  readonly act: (() => void) | undefined;
}

function Command({ name, shortcut, repeats = false, act }: CommandProps): ReactElement {
  function perform(isRepeat: boolean): void {
    if (repeats || !isRepeat) {
      act?.();
    }
  }
  useShortcuts({ [shortcut]: ({ repeat }) => perform(repeat) });
  return (
    <button
      type="button"
      data-command={name}
      aria-keyshortcuts={shortcut}
      disabled={act === undefined}
      onClick={({ detail }) => perform(detail > 1)}
      onKeyDown={(event) => {
        // A held Enter clicks again and again.
        if (event.repeat && event.key === 'Enter' && !repeats) {
          event.preventDefault();
        }
      }}
    >
      {name} <kbd aria-hidden>{shortcut}</kbd>
    </button>
  );
}
