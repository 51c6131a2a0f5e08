import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { Watch, WatchChange } from '../../../api/schemas/watches.js';
import { refresh } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Facts } from '../../parts/facts.js';
import { Field, Segments, Select } from '../../parts/field.js';
import { Failure } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { describeInterval, describeMode } from './schedule.js';

const MODES = [
  ['off', 'Off'],
  ['on-request', 'On request'],
  ['standing', 'Standing'],
] as const;
const USUAL_SECONDS = [60, 900, 3600, 86_400, 7 * 86_400];

interface WatchTermsProps {
  readonly path: string;
  readonly watch: Watch;
  readonly isMine: boolean;
}

/** What a watch asks, and when. It asks in its owner's name, so anyone else may only switch it off. */
export function WatchTerms({ path, watch, isMine }: WatchTermsProps): ReactElement {
  const { values, purpose, mode, everySeconds } = watch;
  const [name, setName] = useState(watch.name);
  const changing = useMutation({
    mutationFn: (change: WatchChange) => request('PATCH', path, { body: change }),
    onSuccess: () => refresh(path),
  });
  const asked = Object.entries(values).map(
    ([attribute, own]) => [spoken(attribute), own.join(', ')] as const,
  );
  const intervals = [...new Set([...USUAL_SECONDS, everySeconds])]
    .sort((left, right) => left - right)
    .map((seconds) => [String(seconds), describeInterval(seconds)] as const);
  return (
    <section className="panel stack" aria-label="Terms">
      <Facts of={{ ...Object.fromEntries(asked), Purpose: purpose }} />
      {isMine ? (
        <div className="row watch-terms">
          <Segments
            label="Mode"
            value={mode}
            options={MODES}
            onChange={(other) => changing.mutate({ mode: other })}
          />
          {mode === 'standing' && (
            <Select
              label="Looks"
              value={String(everySeconds)}
              options={intervals}
              onChange={(seconds) => changing.mutate({ everySeconds: Number(seconds) })}
            />
          )}
          <form
            className="row"
            onSubmit={(event) => {
              event.preventDefault();
              changing.mutate({ name });
            }}
          >
            <Field
              label="Name"
              required
              autoComplete="off"
              maxLength={200}
              value={name}
              onChange={({ target }) => setName(target.value)}
            />
            <button disabled={name === watch.name}>Rename</button>
          </form>
        </div>
      ) : (
        <div className="row apart watch-terms">
          <p>{describeMode(watch)}</p>
          <button type="button" disabled={mode === 'off'} onClick={() => changing.mutate({ mode: 'off' })}>
            Switch off
          </button>
        </div>
      )}
      <Failure error={changing.error} />
    </section>
  );
}
