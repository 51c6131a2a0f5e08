import { Fragment, type ReactElement } from 'react';
import { Link } from 'wouter';
import { plural } from '../../../../core/format/numbers.js';
import type { EntitySummary, Source } from '../../../api/schemas/entities.js';

export function labelOf({ label, type }: EntitySummary): string {
  return label === '' ? `Unnamed ${type}` : label;
}

export function nameOf({ site, record, author }: Source): string {
  return site === null ? `Enquiry by ${author?.name ?? 'a user'}` : `${record ?? 'A record'} at ${site}`;
}

export function EntityLink({ entity }: { readonly entity: EntitySummary }): ReactElement {
  return (
    <Link href={`/entities/${entity.id}`}>
      <bdi>{labelOf(entity)}</bdi>
    </Link>
  );
}

export function EntityLinks({ entities }: { readonly entities: readonly EntitySummary[] }): ReactElement[] {
  return entities.map((entity, index) => (
    <Fragment key={entity.id}>
      {index > 0 && '; '}
      <EntityLink entity={entity} /> ({plural(entity.records, 'record')})
    </Fragment>
  ));
}
