import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useRef, useState } from 'react';
import type { Mention, MentionChange } from '../../../api/schemas/extractions.js';
import { Field, Select } from '../../parts/field.js';
import { Failure } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { MENTION_KINDS } from './mention-kinds.js';

interface MentionLineProps {
  readonly mention: Mention;
  readonly isChosen: boolean;
  readonly onToggle: () => void;
  readonly correct: (change: MentionChange) => Promise<void>;
  readonly remove: () => Promise<void>;
}

export function MentionLine({
  mention,
  isChosen,
  onToggle,
  correct,
  remove,
}: MentionLineProps): ReactElement {
  const { text, kind, score, corrected } = mention;
  const opener = useRef<HTMLButtonElement>(null);
  const [change, setChange] = useState<Required<MentionChange>>();
  const correcting = useMutation({
    mutationFn: correct,
    onSuccess() {
      setChange(undefined);
      opener.current?.focus();
    },
  });
  const removing = useMutation({ mutationFn: remove });
  return (
    <li className="stack mention">
      <div className="mention-line">
        <label>
          <input type="checkbox" checked={isChosen} onChange={onToggle} />
          <bdi>{text}</bdi>
        </label>
        <small>
          {spoken(kind)} ·{' '}
          {corrected ? (
            'edited'
          ) : (
            <span title="The score ranks mentions. It is no probability.">
              <span className="unseen">score </span>
              {score.toFixed(2)}
            </span>
          )}
        </small>
        <button
          ref={opener}
          type="button"
          className="plain"
          aria-label={`Correct ${text}`}
          aria-expanded={change !== undefined}
          onClick={() => setChange(change === undefined ? { text, kind } : undefined)}
        >
          Correct
        </button>
        <button
          type="button"
          className="plain"
          aria-label={`Delete ${text}`}
          disabled={removing.isPending}
          onClick={() => removing.mutate()}
        >
          Delete
        </button>
      </div>
      {change !== undefined && (
        <form
          className="row mention-form"
          aria-label="Correction"
          onSubmit={(event) => {
            event.preventDefault();
            correcting.mutate(change);
          }}
        >
          <Field
            label="Should read"
            required
            autoFocus
            autoComplete="off"
            maxLength={1000}
            value={change.text}
            onChange={({ target }) => setChange({ ...change, text: target.value })}
          />
          <Select
            label="Kind"
            value={change.kind}
            options={MENTION_KINDS}
            onChange={(other) => setChange({ ...change, kind: other })}
          />
          <button disabled={correcting.isPending}>Save</button>
        </form>
      )}
      <Failure error={removing.error ?? correcting.error} />
    </li>
  );
}
