import type { ReactElement } from 'react';
import type { Entity, EntitySummary } from '../../../api/schemas/entities.js';
import type { Relation } from '../../../api/schemas/relations.js';
import { changeEntities } from '../../api/entities.js';
import { hasRole, useUser } from '../../api/session.js';
import { Confirm } from '../../parts/confirm.js';
import { DialogButton } from '../../parts/dialog-form.js';
import { Table } from '../../parts/table.js';
import { spoken, Time } from '../../parts/words.js';
import { EntityLink, labelOf } from './names.js';
import { EditRelationForm } from './relation-forms.js';

interface RelationTableProps {
  readonly entity: Entity;
  readonly relations: readonly Relation[];
}

export function RelationTable({ entity, relations }: RelationTableProps): ReactElement {
  const end = (own: EntitySummary): ReactElement =>
    own.id === entity.id ? <bdi>{labelOf(own)}</bdi> : <EntityLink entity={own} />;
  return (
    <Table label="Table of relations">
      <thead className="wide-only">
        <tr>
          <th>Relation</th>
          <th>When</th>
          <th>Details</th>
          <th>Source</th>
          <th>
            <span className="unseen">Actions</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {relations.map((relation) => (
          <tr key={relation.id} className="relation-row">
            <th scope="row">
              {end(relation.from)} <strong>{relation.type}</strong> {end(relation.to)}
              {!relation.directed && <small> (both ways)</small>}
            </th>
            <td>{periodOf(relation)}</td>
            <td>
              {relation.expired && <span className="badge doubt">Expired: follow it again</span>}
              {Object.entries(relation.attributes).map(([name, values]) => (
                <div key={name}>
                  <span className="quiet">{spoken(name)}</span> <bdi>{values.join('; ')}</bdi>
                </div>
              ))}
            </td>
            <td className="quiet dotted">
              <span>{relation.site ?? relation.by.name}</span>
              <Time at={relation.readAt ?? relation.createdAt} />
            </td>
            <td className="number relation-actions">
              <Actions relation={relation} />
            </td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

function periodOf({ start, end }: Relation): string {
  if (start === null) {
    return end === null ? '' : `until ${end}`;
  }
  return end === null ? `since ${start}` : `${start} to ${end}`;
}

function Actions({ relation }: { readonly relation: Relation }): ReactElement | null {
  const user = useUser();
  const { id, type, site, by } = relation;
  if (by.id !== user.id && !hasRole(user, 'reviewer')) {
    return null;
  }
  const subject = `the relation “${type}”`;
  return (
    <>
      {site === null && (
        <DialogButton text="Edit" label={`Edit ${subject}`}>
          <EditRelationForm relation={relation} />
        </DialogButton>
      )}{' '}
      <Confirm verb="Delete" subject={subject} act={() => changeEntities('DELETE', `/v1/relations/${id}`)}>
        {site === null
          ? 'This cannot be undone.'
          : `It stays at ${site}, and returns if it is followed again.`}
      </Confirm>
    </>
  );
}
