// Generated people in a table, and the model for them: what the benchmark and the guards on cost share.
import type { DatasetDefinition } from '../../agent/mapping/dataset.js';
import { comparatorsToIndex } from '../../coordinator/model/model.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { range } from '../../core/collections/range.js';
import { PERSON_ATTRIBUTES, type Population } from '../../core/synthetic/population.js';
import { PERSON_MODEL } from '../../deploy/files/person-model.js';

export const model = parseModel('the person model', PERSON_MODEL);

export function datasetOf(table: string): DatasetDefinition {
  const attributes = model.entity.attributes.map((attribute) => ({
    ...attribute,
    columns: [attribute.name],
    indexed: comparatorsToIndex(model, attribute.name),
  }));
  return { name: table, entity: 'person', table, key: 'id', attributes };
}

export function createTable(table: string) {
  const columns = PERSON_ATTRIBUTES.map((name) => `${name} ${name === 'birth_date' ? 'date' : 'text'}`);
  return `CREATE TABLE ${table} (id integer NOT NULL, ${columns.join(', ')})`;
}

export function rowOf(population: Population, index: number) {
  const person = population.row(index);
  return [String(index), ...PERSON_ATTRIBUTES.map((name) => person[name] || null)];
}

export function copyLines(population: Population, start: number, end: number) {
  const rows = range(start, end).map((index) => rowOf(population, index));
  return rows.map((cells) => `${cells.map((cell) => cell ?? '\\N').join('\t')}\n`).join('');
}
