import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    CREATE TABLE matchtree.indexes (
      id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      dataset text NOT NULL,
      row_filter text,
      format text NOT NULL,
      fingerprint text NOT NULL,
      definition json NOT NULL, -- the mapping, without the address of its source
      origin text, -- a digest that tells one source database from another; null for this one
      source_version text, -- the columns as they were when the triggers were made
      capture_state text, -- the table, its partitions and the triggers, at the same moment
      stage text NOT NULL DEFAULT 'building' CHECK (stage IN ('building', 'built', 'retired')),
      rows integer NOT NULL DEFAULT 0,
      next_row integer NOT NULL DEFAULT 0,
      unmappable_rows integer NOT NULL DEFAULT 0,
      value_sums float8[] NOT NULL DEFAULT '{}',
      square_sums float8[] NOT NULL DEFAULT '{}',
      last_change timestamptz NOT NULL DEFAULT now(),
      -- Drawn anew whenever a record changes. A counter would repeat itself after a backup was restored.
      edition uuid NOT NULL DEFAULT gen_random_uuid(),
      as_of timestamptz,
      polled_at timestamptz,
      poll_fault text
    );

    CREATE TABLE matchtree.leases (
      index integer NOT NULL REFERENCES matchtree.indexes ON DELETE CASCADE,
      replica uuid NOT NULL,
      renewed_at timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (index, replica)
    );
  `);
