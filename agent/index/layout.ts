import { createHash } from 'node:crypto';
import { keyScheme, type KeyScheme } from '../../core/comparators/keys.js';
import type { Connection } from '../../core/runtime/postgres.js';
import { SEMANTICS_VERSION } from '../../core/values/normalise.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { inspectSource, type Source } from '../mapping/source.js';

/** Raise this with any change to the tables, the packing or the keys. An index of another format is rebuilt. */
const INDEX_FORMAT = 1;

/** Where one dataset's index lives in the agent's own schema, and how it is keyed. */
export interface IndexLayout {
  readonly id: number;
  readonly dataset: DatasetDefinition;
  readonly source: Source;
  /** One for each attribute. */
  readonly schemes: readonly KeyScheme[];
  /** Covers everything that decides the index's content. */
  readonly fingerprint: string;
  /** A row for each source row: its normalised values, and their exact keys. */
  readonly records: string;
  /** A row for each distinct value: how many records hold it, and the keys that find it. */
  readonly dictionary: string;
  /** The keys of source rows that changed since the index last caught up. */
  readonly changes: string;
}

const CREATE_SCHEMA = `
  BEGIN;
  -- IF NOT EXISTS alone can fail when two agents start together.
  SELECT pg_advisory_xact_lock(hashtext('matchtree schema'));
  CREATE SCHEMA IF NOT EXISTS matchtree;
  CREATE TABLE IF NOT EXISTS matchtree.datasets (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE,
    fingerprint text, -- null until the index is built
    rows integer NOT NULL DEFAULT 0,
    next_row integer NOT NULL DEFAULT 0,
    value_sums float8[] NOT NULL DEFAULT '{}',
    square_sums float8[] NOT NULL DEFAULT '{}'
  );
  COMMIT`;

const REGISTER = `
  INSERT INTO matchtree.datasets (name) VALUES ($1)
  ON CONFLICT (name) DO UPDATE SET name = excluded.name
  RETURNING id`;

/** Checks the dataset against its table, and gives it a place in the agent's schema. */
export async function registerDataset(
  connection: Connection,
  dataset: DatasetDefinition,
): Promise<IndexLayout> {
  const source = await inspectSource(connection, dataset);
  await connection.query(CREATE_SCHEMA);
  const { rows } = await connection.query<{ id: number }>(REGISTER, [dataset.name]);
  const id = rows[0]?.id ?? 0;

  const schemes = dataset.attributes.map(({ type, indexed }, number) => keyScheme(number, type, indexed));
  // Two lists of comparators that need the same keys make the same index.
  const mapping = dataset.attributes.map((attribute) => ({ ...attribute, indexed: undefined }));
  const content = [INDEX_FORMAT, SEMANTICS_VERSION, source, mapping, schemes];
  return {
    id,
    dataset,
    source,
    schemes,
    fingerprint: createHash('sha256').update(JSON.stringify(content)).digest('base64url'),
    records: `matchtree.records_${id}`,
    dictionary: `matchtree.dictionary_${id}`,
    changes: `matchtree.changes_${id}`,
  };
}
