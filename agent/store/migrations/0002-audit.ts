import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    -- An entry is JSON, kept as the very text that was hashed.
    CREATE TABLE matchtree.audit (number bigint PRIMARY KEY, entry text NOT NULL, hash text NOT NULL);

    -- These two are rewritten by every entry, so their pages keep room for new versions.
    CREATE TABLE matchtree.audit_end (number bigint NOT NULL, hash text NOT NULL, seal text NOT NULL)
      WITH (fillfactor = 10);
    INSERT INTO matchtree.audit_end VALUES (0, '', '');
    CREATE TABLE matchtree.spending (partner text PRIMARY KEY, spent json NOT NULL) WITH (fillfactor = 10);

    -- A note of each record that a partner has been given, as a digest under the audit key.
    CREATE TABLE matchtree.revealed (note bytea PRIMARY KEY, partner text NOT NULL);
  `);
