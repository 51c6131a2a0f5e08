import './entities.css';
import type { ReactElement } from 'react';
import { formatCount } from '../../../../core/format/numbers.js';
import type { EntitySummary } from '../../../api/schemas/entities.js';
import { Page } from '../../parts/page.js';
import { Table } from '../../parts/table.js';
import { spoken, Time } from '../../parts/words.js';
import { EntitySearch } from './entity-search.js';
import { EntityLink } from './names.js';

const EXAMPLES = [
  ['People', "equals(entity.type, 'person')"],
  ['Several records', 'gt(entity.records.count, 1)'],
  ['A record is gone', "equals(entity.records.state, 'gone')"],
] as const;

interface EntitiesPageProps {
  /** It holds values, so it is kept out of the address. */
  readonly filter: string;
  readonly onFilter: (filter: string) => void;
}

export function EntitiesPage({ filter, onFilter }: EntitiesPageProps): ReactElement {
  const examples = (
    <small className="row filter-examples">
      Examples:
      {EXAMPLES.map(([name, example]) => (
        <button key={name} type="button" className="plain" onClick={() => onFilter(example)}>
          {name}
        </button>
      ))}
    </small>
  );
  return (
    <Page title="Entities" summary="People and things, each made of the records that were merged into it.">
      <EntitySearch filter={filter} onFilter={onFilter} hint={examples}>
        {(entities) => (
          <Table label="Entities">
            <thead>
              <tr>
                <th>Entity</th>
                <th className="wide-only">Type</th>
                <th>Sites</th>
                <th className="number">Records</th>
                <th className="number wide-only">Since</th>
              </tr>
            </thead>
            <tbody>
              {entities.map((entity) => (
                <EntityRow key={entity.id} entity={entity} />
              ))}
            </tbody>
          </Table>
        )}
      </EntitySearch>
    </Page>
  );
}

function EntityRow({ entity }: { readonly entity: EntitySummary }): ReactElement {
  const { type, sites, records, gone, createdAt } = entity;
  return (
    <tr className="entity-row">
      <th scope="row">
        <EntityLink entity={entity} />
      </th>
      <td className="wide-only">{spoken(type)}</td>
      <td>{sites.join(', ')}</td>
      <td className="number">
        {gone > 0 && <span className="badge bad">{formatCount(gone)} gone</span>} {formatCount(records)}
      </td>
      <td className="number quiet wide-only">
        <Time at={createdAt} />
      </td>
    </tr>
  );
}
