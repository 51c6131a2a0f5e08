import type { ReactElement } from 'react';
import type { Entity } from '../../../api/schemas/entities.js';
import type { Merge, Rejection } from '../../../api/schemas/merges.js';
import { changeEntities } from '../../api/entities.js';
import { usePages } from '../../api/queries.js';
import { hasRole, useUser } from '../../api/session.js';
import { Confirm } from '../../parts/confirm.js';
import { DialogButton } from '../../parts/dialog-form.js';
import { Paged } from '../../parts/states.js';
import { Time } from '../../parts/words.js';
import { type Changing, UndoForm } from './entity-forms.js';
import { nameOf } from './names.js';

export function MergeHistory({ entity, onOutcome }: Changing): ReactElement {
  const user = useUser();
  const pages = usePages<Merge>(`/v1/entities/${entity.id}/merges`);
  const mayUndo = ({ kind, undone, by }: Merge): boolean =>
    kind !== 'split' && !undone && (by.id === user.id || hasRole(user, 'reviewer'));
  return (
    <section className="stack entity-section" aria-label="Merges">
      <h2>Merges</h2>
      <Paged pages={pages} what="its merges" empty={<p className="quiet">None. Only a relation holds it.</p>}>
        {(merges) => (
          <ol className="panel-list decisions">
            {merges.map((merge) => (
              <li key={merge.id}>
                <div>
                  <strong>{deedOf(merge)}</strong> {sourcesOf(merge, entity)}{' '}
                  {merge.undone && <span className="badge">Undone</span>}
                  <Signature {...merge} />
                </div>
                {mayUndo(merge) && (
                  <DialogButton text="Undo" label={`Undo the merge of ${sourcesOf(merge, entity)}`}>
                    <UndoForm undone={merge} onOutcome={onOutcome} />
                  </DialogButton>
                )}
              </li>
            ))}
          </ol>
        )}
      </Paged>
    </section>
  );
}

function deedOf({ kind, rule, undoes }: Merge): string {
  switch (kind) {
    case 'manual':
      return 'Merged';
    case 'automatic':
      return `Merged by the rule “${rule ?? ''}”`;
    case 'split':
      return undoes === null ? 'Split off' : 'Undid a merge';
  }
}

/** A source that has left the entity is named only by where it is from. */
function sourcesOf({ sources }: Merge, entity: Entity): string {
  const names = sources.map(({ id, site }) => {
    const held = entity.sources.find((source) => source.id === id);
    return held ? nameOf(held) : site === null ? 'an enquiry' : `a record at ${site}`;
  });
  return names.join(' + ');
}

/** Shows nothing for an entity that has none. */
export function Rejections({ entity }: { readonly entity: Entity }): ReactElement | null {
  const isReviewer = hasRole(useUser(), 'reviewer');
  const pages = usePages<Rejection>(`/v1/entities/${entity.id}/rejections`);
  if (pages.error === null && !pages.hasNextPage && (pages.data ?? []).length === 0) {
    return null;
  }
  return (
    <section className="stack entity-section" aria-label="Kept apart">
      <h2>Kept apart</h2>
      <Paged pages={pages} what="its rejections" empty={null}>
        {(rejections) => (
          <ol className="panel-list decisions">
            {rejections.map((rejection) => (
              <li key={rejection.id}>
                <div>
                  {rejection.between[0]} <strong>is not</strong> {rejection.between[1]}
                  <Signature {...rejection} />
                </div>
                {isReviewer && (
                  <Confirm
                    verb="Withdraw"
                    subject="this rejection"
                    act={() => changeEntities('DELETE', `/v1/entities/rejections/${rejection.id}`)}
                  >
                    The two may then be offered and merged again.
                  </Confirm>
                )}
              </li>
            ))}
          </ol>
        )}
      </Paged>
    </section>
  );
}

function Signature({ by, createdAt, note }: Merge | Rejection): ReactElement {
  return (
    <small className="dotted">
      <span>{by.name}</span>
      <Time at={createdAt} />
      {note !== '' && <bdi>{note}</bdi>}
    </small>
  );
}
