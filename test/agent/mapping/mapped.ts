import Type from 'typebox';
import { afterAll, beforeAll, inject } from 'vitest';
import { randomBytes } from 'node:crypto';
import { selectAll } from '../../../agent/index/source/source-rows.js';
import { inspectSource } from '../../../agent/mapping/source.js';
import { DATASET_KEYS, readDataset, WrittenDataset } from '../../../agent/mapping/written/written-dataset.js';
import { readEntities, WrittenEntities } from '../../../core/entities/written-entities.js';
import { YamlDocument } from '../../../core/runtime/files/yaml-document.js';
import { createDatabase, createPool } from '../../../core/runtime/postgres.js';

const File = Type.Object({ dataset: WrittenDataset, entities: Type.Optional(WrittenEntities) });

/** Reads a file that has `dataset`, and perhaps `entities`. */
export function datasetIn(yaml: string) {
  const document = new YamlDocument('agent.yaml', yaml);
  const written = document.read(File, DATASET_KEYS);
  const entities = readEntities(written.entities, document, ['entities']);
  const dataset = readDataset('d', written.dataset, {
    entities,
    document,
    path: ['dataset'],
    secret: String,
  });
  document.throwIfProblems();
  return dataset;
}

/** One database for a whole file of tests. */
export function sharedDatabase() {
  const database = { url: '', connection: undefined };
  let pool;
  beforeAll(async () => {
    database.url = await createDatabase(inject('postgresUrl'), `test_${randomBytes(6).toString('hex')}`);
    pool = createPool(database.url, { connections: 1, waitMs: 60_000 });
    database.connection = await pool.connect();
  });
  afterAll(async () => {
    database.connection.release();
    await pool.end();
  });
  return database;
}

/** Each record by its id, with the attributes that have values; and each fault by its key. */
export async function mapAll(connection, dataset, rowFilter?: string) {
  const source = await inspectSource(connection, dataset, rowFilter);
  const { rows } = await connection.query({ text: selectAll(source), rowMode: 'array' });
  const { records, faults } = await source.mapRows(rows);
  const valuesOf = (texts) =>
    Object.fromEntries(
      dataset.attributes.flatMap(({ name }, number) =>
        texts[number].length > 0 ? [[name, texts[number]]] : [],
      ),
    );
  return {
    source,
    records: Object.fromEntries(
      records.map(({ key, part, texts }) => [part === undefined ? key : `${key}#${part}`, valuesOf(texts)]),
    ),
    faults: Object.fromEntries(faults.map(({ key, problem }) => [key, problem])),
  };
}
