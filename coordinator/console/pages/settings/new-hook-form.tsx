import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { CreatedHook, HookEvent, NewHook } from '../../../api/schemas/hooks.js';
import { refresh } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Field, Select } from '../../parts/field.js';
import { ShownOnce } from '../../parts/shown-once.js';
import { Failure } from '../../parts/states.js';
import { LinesField } from './setting.js';

export const EVENTS: readonly (readonly [HookEvent, string])[] = [
  ['before-merge', 'Before a merge'],
  ['merge', 'After a merge'],
  ['split', 'After a split'],
  ['hit', "On a watch's hit"],
];
const JUDGES = [
  ['filter', 'A filter'],
  ['webhook', 'A webhook'],
] as const;
const BLANK = { name: '', url: '', seconds: '5', refuseIf: '', reason: '' };

export function NewHookForm(): ReactElement {
  const [event, setEvent] = useState<HookEvent>('before-merge');
  const [judge, setJudge] = useState<(typeof JUDGES)[number][0]>('filter');
  const [typed, setTyped] = useState(BLANK);
  const { name, url, seconds, refuseIf, reason } = typed;
  const isFilter = event === 'before-merge' && judge === 'filter';
  const making = useMutation({
    mutationFn() {
      const body: NewHook = isFilter
        ? { name, event, refuseIf, reason }
        : { name, event, url, timeoutMs: Math.round(1000 * Number(seconds)) };
      return request<CreatedHook>('POST', '/v1/hooks', { body });
    },
    onSuccess() {
      setTyped(BLANK);
      return refresh('/v1/hooks');
    },
    gcTime: 0,
  });
  const made = making.data;
  return (
    <form
      className="stack"
      autoComplete="off"
      onSubmit={(submission) => {
        submission.preventDefault();
        making.mutate();
      }}
    >
      <div className="form-grid">
        <Field
          label="Name"
          required
          maxLength={200}
          value={name}
          onChange={({ target }) => setTyped({ ...typed, name: target.value })}
        />
        <Select label="When" value={event} options={EVENTS} onChange={setEvent} />
        {event === 'before-merge' && (
          <Select label="Decided by" value={judge} options={JUDGES} onChange={setJudge} />
        )}
      </div>
      {isFilter ? (
        <>
          <LinesField
            label="Refuse if"
            className="filter-text"
            required
            placeholder="gt(entity.records.count, 10)"
            hint="A filter on the entity that the merge would make."
            value={refuseIf}
            onChange={({ target }) => setTyped({ ...typed, refuseIf: target.value })}
          />
          <Field
            label="What the user is told"
            required
            maxLength={500}
            value={reason}
            onChange={({ target }) => setTyped({ ...typed, reason: target.value })}
          />
        </>
      ) : (
        <div className="hook-address">
          <Field
            label="Address"
            type="url"
            required
            placeholder="https://"
            hint={
              event === 'before-merge' ? 'If it does not answer in time, the merge is refused.' : undefined
            }
            value={url}
            onChange={({ target }) => setTyped({ ...typed, url: target.value })}
          />
          <Field
            label="Seconds to wait"
            type="number"
            required
            min={0.1}
            max={30}
            step={0.1}
            value={seconds}
            onChange={({ target }) => setTyped({ ...typed, seconds: target.value })}
          />
        </div>
      )}
      <Failure error={making.error} />
      {made !== undefined && made.secret !== null && (
        <ShownOnce label="Secret" secret={made.secret} onHide={making.reset}>
          Copy the signing secret of <strong>{made.hook.name}</strong> now. It will not be shown again.
        </ShownOnce>
      )}
      <div>
        <button className="primary" disabled={making.isPending}>
          Add the hook
        </button>
      </div>
    </form>
  );
}
