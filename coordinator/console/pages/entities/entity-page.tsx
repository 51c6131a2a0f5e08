import '../../parts/panel-list.css';
import './entities.css';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { Link } from 'wouter';
import { plural } from '../../../../core/format/numbers.js';
import type { Entity } from '../../../api/schemas/entities.js';
import type { MergeOutcome } from '../../../api/schemas/merges.js';
import { changeEntities } from '../../api/entities.js';
import { useGet } from '../../api/queries.js';
import { ApiError } from '../../api/request.js';
import { hasRole, useUser } from '../../api/session.js';
import { DialogButton } from '../../parts/dialog-form.js';
import { Page } from '../../parts/page.js';
import { Empty, Failure, Loading } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { MergeForm, PurposeForm, RejectForm } from './entity-forms.js';
import { MergeHistory, Rejections } from './history.js';
import { EntityLinks, labelOf } from './names.js';
import { Profile } from './profile.js';
import { Relations } from './relations.js';

export function EntityPage({ id }: { readonly id: string }): ReactElement {
  const { data: entity, error, refetch } = useGet<Entity>(`/v1/entities/${encodeURIComponent(id)}`);
  const [outcome, setOutcome] = useState<MergeOutcome>();
  const notice = outcome && <Outcome key={outcome.merge.id} outcome={outcome} />;

  // What was loaded before is not kept in view: an undo may have left no entity here.
  if (error instanceof ApiError && [400, 404].includes(error.status)) {
    return (
      <Page title="Entity">
        {notice}
        <Empty title="There is no entity at this address">
          Its merges may have been undone, or your role may not see it.{' '}
          <Link href="/entities">See the others</Link>.
        </Empty>
      </Page>
    );
  }
  if (entity === undefined) {
    return (
      <Page title="Entity">
        {error === null ? <Loading what="the entity" /> : <Failure error={error} retry={refetch} />}
      </Page>
    );
  }
  return (
    <Page
      title={labelOf(entity)}
      tabTitle="Entity"
      summary={<Summary entity={entity} />}
      actions={<Actions entity={entity} onOutcome={setOutcome} />}
    >
      <Failure error={error} retry={refetch} />
      {notice}
      <Profile entity={entity} onOutcome={setOutcome} />
      <Relations entity={entity} />
      <MergeHistory entity={entity} onOutcome={setOutcome} />
      <Rejections entity={entity} />
    </Page>
  );
}

function Summary({ entity }: { readonly entity: Entity }): ReactElement {
  const { type, records, sites, purpose } = entity;
  return (
    <span className="dotted">
      <span>{spoken(type)}</span>
      <span>
        {records === 0 ? 'no records' : `${plural(records, 'record')} at ${plural(sites.length, 'site')}`}
      </span>
      {purpose !== '' && <bdi>{purpose}</bdi>}
    </span>
  );
}

interface ActionsProps {
  readonly entity: Entity;
  readonly onOutcome: (outcome: MergeOutcome) => void;
}

function Actions({ entity, onOutcome }: ActionsProps): ReactElement {
  const isReviewer = hasRole(useUser(), 'reviewer');
  return (
    <>
      {entity.records > 0 && (
        <DialogButton text="Read again">
          <PurposeForm
            title="Read its records again"
            verb="Read"
            purpose={entity.purpose}
            act={(purpose) => changeEntities('POST', `/v1/entities/${entity.id}/read`, { purpose })}
          >
            Each site is asked what it holds now, under its policy and budgets.
          </PurposeForm>
        </DialogButton>
      )}
      {isReviewer && (
        <>
          <DialogButton text="Merge with…">
            <MergeForm entity={entity} onOutcome={onOutcome} />
          </DialogButton>
          <DialogButton text="Not the same as…">
            <RejectForm entity={entity} />
          </DialogButton>
        </>
      )}
    </>
  );
}

/** It takes the focus, since the button that led to it is often gone. */
function Outcome({ outcome: { merge, entities } }: { readonly outcome: MergeOutcome }): ReactElement {
  const notice = useRef<HTMLParagraphElement>(null);
  useEffect(() => notice.current?.focus(), []);
  const undoing = merge.undoes === null ? 'The source is split off.' : 'The merge is undone.';
  return (
    <p className="notice entity-outcome" role="status" tabIndex={-1} ref={notice}>
      <span>
        <strong>{merge.kind === 'split' ? undoing : 'Merged.'}</strong>{' '}
        {entities.length === 0 ? 'It leaves no entity that you may see.' : 'It leaves: '}
        <EntityLinks entities={entities} />
      </span>
    </p>
  );
}
