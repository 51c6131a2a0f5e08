import { type ReactElement, useId, useState } from 'react';
import type { EntitySummary } from '../../../api/schemas/entities.js';
import { Empty } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { EntitySearch } from './entity-search.js';
import { labelOf } from './names.js';

const LISTED_AT_ONCE = 10;

interface EntityPickerProps {
  readonly legend: string;
  readonly chosen: EntitySummary | undefined;
  readonly onChoose: (entity: EntitySummary | undefined) => void;
  readonly offers?: (entity: EntitySummary) => boolean;
}

export function EntityPicker({
  legend,
  chosen,
  onChoose,
  offers = () => true,
}: EntityPickerProps): ReactElement {
  const group = useId();
  const [filter, setFilter] = useState('');

  function choicesOf(entities: readonly EntitySummary[]): ReactElement {
    return entities.length === 0 ? (
      <Empty title="None of those found can be chosen" />
    ) : (
      <ul className="panel-list">
        {entities.map((entity) => (
          <li key={entity.id}>
            <label>
              <input
                type="radio"
                name={group}
                checked={entity.id === chosen?.id}
                onChange={() => onChoose(entity)}
              />
              <bdi>{labelOf(entity)}</bdi>
              <small>{[spoken(entity.type), ...entity.sites].join(' · ')}</small>
            </label>
          </li>
        ))}
      </ul>
    );
  }

  return (
    <fieldset className="entity-picker stack">
      <legend>{legend}</legend>
      <EntitySearch
        filter={filter}
        limit={LISTED_AT_ONCE}
        onFilter={(text) => {
          setFilter(text);
          // A choice that is out of sight must not be acted on.
          onChoose(undefined);
        }}
      >
        {(entities) => choicesOf(entities.filter(offers))}
      </EntitySearch>
    </fieldset>
  );
}
