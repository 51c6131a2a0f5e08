import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import { formatCount } from '../../../../core/format/numbers.js';
import type { Hook } from '../../../api/schemas/hooks.js';
import { refresh, usePages } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Confirm } from '../../parts/confirm.js';
import { Failure, Paged } from '../../parts/states.js';
import { Deliveries } from './deliveries.js';
import { EVENTS, NewHookForm } from './new-hook-form.js';
import { Setting } from './setting.js';

export function Hooks(): ReactElement {
  const pages = usePages<Hook>('/v1/hooks', {
    every: (hooks = []) => hooks.some(({ enabled, pending }) => enabled && pending > 0) && 3000,
  });
  return (
    <>
      <Setting
        title="Hooks"
        about="One can refuse a merge, or tell another system of a merge, a split or a watch's hit."
      >
        <Paged pages={pages} what="hooks" empty={<p className="quiet">There are none.</p>}>
          {(hooks) => (
            <ul className="panel-list">
              {hooks.map((hook) => (
                <HookLine key={hook.id} hook={hook} />
              ))}
            </ul>
          )}
        </Paged>
      </Setting>
      <Setting title="New hook" about="Each request to a webhook is signed, and redirects are not followed.">
        <NewHookForm />
      </Setting>
    </>
  );
}

function HookLine({ hook }: { readonly hook: Hook }): ReactElement {
  const { id, name, event, enabled, url, refuseIf, reason, pending, failed } = hook;
  const path = `/v1/hooks/${id}`;
  const [isOpen, setIsOpen] = useState(false);
  const onSuccess = (): Promise<void> => refresh('/v1/hooks');
  const switching = useMutation({
    mutationFn: () => request('PATCH', path, { body: { enabled: !enabled } }),
    onSuccess,
  });
  const retrying = useMutation({ mutationFn: () => request('POST', `${path}/retry`), onSuccess });

  async function remove(): Promise<void> {
    await request('DELETE', path);
    await onSuccess();
  }

  return (
    <li className="stack hook">
      <div className="setting-line">
        <div>
          <div className="row">
            <h3>{name}</h3>
            <small>{EVENTS.find(([own]) => own === event)?.[1]}</small>
            {!enabled && <span className="badge">Off</span>}
            {pending > 0 && <span className="badge doubt">{formatCount(pending)} pending</span>}
            {failed > 0 && <span className="badge bad">{formatCount(failed)} failed</span>}
          </div>
          {url === null ? (
            <>
              <p>
                Refuses if <code>{refuseIf}</code>
              </p>
              <small>{reason}</small>
            </>
          ) : (
            <code>{url}</code>
          )}
        </div>
        <div className="row">
          {failed > 0 && (
            <button type="button" disabled={retrying.isPending} onClick={() => retrying.mutate()}>
              Retry the failed
            </button>
          )}
          <button type="button" disabled={switching.isPending} onClick={() => switching.mutate()}>
            Turn {enabled ? 'off' : 'on'}
          </button>
          <Confirm verb="Delete" subject={name} act={remove}>
            {event === 'before-merge'
              ? 'Merges will be made without it.'
              : 'What it has yet to deliver is dropped.'}
          </Confirm>
        </div>
      </div>
      <Failure error={switching.error ?? retrying.error} />
      {event !== 'before-merge' && (
        <details onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
          <summary>Deliveries</summary>
          {isOpen && <Deliveries path={`${path}/deliveries`} />}
        </details>
      )}
    </li>
  );
}
