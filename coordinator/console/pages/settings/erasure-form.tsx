import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import { formatCount } from '../../../../core/format/numbers.js';
import type { Erasure, ErasureRequest } from '../../../api/schemas/erasures.js';
import { refresh } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Confirm } from '../../parts/confirm.js';
import { Facts } from '../../parts/facts.js';
import { Field } from '../../parts/field.js';
import { Failure } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { LinesField } from './setting.js';

const BLANK = { words: '', entity: '', site: '', dataset: '', id: '', note: '' };
type Typed = typeof BLANK;

/** In words, and without the kinds of which there is none. */
export function countsOf(erased: Erasure['erased']): [kind: string, count: string][] {
  return Object.entries(erased)
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => [spoken(kind.replace(/[A-Z]/g, ' $&').toLowerCase()), formatCount(count)]);
}

/** Erasing is on offer only for the very subject that was counted. */
export function ErasureForm(): ReactElement {
  const [typed, setTyped] = useState(BLANK);
  const [outcome, setOutcome] = useState('');
  const counting = useMutation({
    mutationFn: () =>
      request<Erasure>('POST', '/v1/erasures', { body: { ...requestOf(typed), dryRun: true } }),
    gcTime: 0,
  });
  const counts = counting.data && countsOf(counting.data.erased);
  const hasRecord = typed.site + typed.dataset + typed.id !== '';
  const hasSubject = hasRecord || (typed.words + typed.entity).trim() !== '';

  const bound = (
    name: keyof Typed,
  ): { value: string; onChange: (event: { target: { value: string } }) => void } => ({
    value: typed[name],
    onChange({ target }) {
      setTyped({ ...typed, [name]: target.value });
      setOutcome('');
      if (name !== 'note') {
        counting.reset();
      }
    },
  });

  async function erase(): Promise<void> {
    await request('POST', '/v1/erasures', { body: requestOf(typed) });
    setTyped(BLANK);
    setOutcome('Erased.');
    counting.reset();
    await refresh('/v1/');
  }

  return (
    <form
      className="stack"
      autoComplete="off"
      onSubmit={(event) => {
        event.preventDefault();
        counting.mutate();
      }}
    >
      <LinesField
        label="Names, numbers or addresses"
        hint="One a line. Whatever has all the words of a line is erased."
        {...bound('words')}
      />
      <Field label="An entity" placeholder="Its ID, or the address of its page" {...bound('entity')} />
      <div className="form-grid">
        <Field label="A record's site" required={hasRecord} {...bound('site')} />
        <Field label="Its dataset" required={hasRecord} {...bound('dataset')} />
        <Field label="Its ID" required={hasRecord} {...bound('id')} />
      </div>
      <Field
        label="Note"
        hint="It is kept, so do not name the subject."
        maxLength={2000}
        {...bound('note')}
      />
      <Failure error={counting.error} />
      <div className="row">
        <button disabled={!hasSubject || counting.isPending}>
          {counting.isPending ? 'Counting…' : 'Count what would go'}
        </button>
        <small role="status">{counts?.length === 0 ? 'Nothing here is about that subject.' : outcome}</small>
      </div>
      {counts !== undefined && counts.length > 0 && (
        <div className="notice doubt" role="group" aria-label="What would go">
          <Facts of={Object.fromEntries(counts)} />
          <Confirm verb="Erase" subject="this subject" act={erase}>
            What was counted goes for good, for every user. The ledger's counts stay.
          </Confirm>
        </div>
      )}
    </form>
  );
}

function requestOf({ words, entity, site, dataset, id, note }: Typed): ErasureRequest {
  const lines = words
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '');
  return {
    words: lines.length > 0 ? lines : undefined,
    entity: entity.trim().replace(/^.*\/entities\/([\w-]+).*$/, '$1') || undefined,
    records: id === '' ? undefined : [{ site: site.trim(), dataset: dataset.trim(), id }],
    note,
  };
}
