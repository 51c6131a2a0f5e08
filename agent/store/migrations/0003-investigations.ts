import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    -- Drawn anew whenever a record changes. A counter would repeat itself after a backup was restored.
    ALTER TABLE matchtree.indexes ADD edition uuid NOT NULL DEFAULT gen_random_uuid();

    -- A note of each record that a partner has been given, as a digest under the audit key.
    CREATE TABLE matchtree.revealed (note bytea PRIMARY KEY, partner text NOT NULL);
  `);
