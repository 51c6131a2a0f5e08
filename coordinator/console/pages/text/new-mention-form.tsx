import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { Mention, MentionKind, NewMention } from '../../../api/schemas/extractions.js';
import { Field, Select } from '../../parts/field.js';
import { Failure } from '../../parts/states.js';
import type { Passage } from './marked-text.js';
import { MENTION_KINDS } from './mention-kinds.js';

interface NewMentionFormProps {
  readonly text: string;
  readonly mentions: readonly Mention[];
  readonly passage: Passage;
  readonly onPassage: (passage: Passage) => void;
  readonly add: (mention: NewMention) => Promise<void>;
}

export function NewMentionForm({
  text,
  mentions,
  passage,
  onPassage,
  add,
}: NewMentionFormProps): ReactElement {
  const [kind, setKind] = useState<MentionKind>('person');
  const words = passage.words.trim();
  const adding = useMutation({
    mutationFn() {
      const start = passage.start ?? firstUnmarked(text, words, mentions);
      return add({ kind, start, end: start + words.length });
    },
    onSuccess: () => onPassage({ words: '' }),
  });
  return (
    <form
      className="stack new-mention"
      aria-label="Add a mention"
      onSubmit={(event) => {
        event.preventDefault();
        adding.mutate();
      }}
    >
      <div className="row mention-form">
        <Field
          label="Words that were missed"
          placeholder="Select them above, or type them"
          autoComplete="off"
          value={passage.words}
          onChange={({ target }) => onPassage({ words: target.value })}
        />
        <Select label="Kind" value={kind} options={MENTION_KINDS} onChange={setKind} />
        <button disabled={words === '' || adding.isPending}>Add</button>
      </div>
      <Failure error={adding.error} />
    </form>
  );
}

function firstUnmarked(text: string, words: string, mentions: readonly Mention[]): number {
  for (let at = text.indexOf(words); at !== -1; at = text.indexOf(words, at + 1)) {
    if (mentions.every(({ start, end }) => end <= at || start >= at + words.length)) {
      return at;
    }
  }
  throw new Error(
    text.includes(words)
      ? 'Those words are part of a mention already. Correct that one, or delete it first.'
      : 'The text does not have those words. Type them as they stand there, or select them.',
  );
}
