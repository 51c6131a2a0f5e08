import type { EntityType } from '../../../core/values/entity-type.js';
import type { Named, Suggestions, SuggestQuery } from '../../api/schemas/reconciliation.js';
import { typeOf } from './manifest.js';

export function suggestProperties({ attributes }: EntityType, query: SuggestQuery): Suggestions {
  const properties = attributes.map(({ name, type }) => ({ id: name, name, description: type }));
  return suggest(properties, query);
}

export function suggestTypes(entity: EntityType, query: SuggestQuery): Suggestions {
  return suggest([typeOf(entity)], query);
}

/** Those with the text anywhere in their names, since someone who types "name" may want "surname". */
function suggest(choices: readonly Named[], { prefix = '', cursor = 0 }: SuggestQuery): Suggestions {
  const placeIn = ({ name }: Named): number => plain(name).indexOf(plain(prefix));
  const fitting = choices.filter((choice) => placeIn(choice) !== -1);
  return { result: fitting.sort((left, right) => placeIn(left) - placeIn(right)).slice(cursor) };
}

function plain(text: string): string {
  return text.toLowerCase().replace(/[\s._-]+/g, '');
}
