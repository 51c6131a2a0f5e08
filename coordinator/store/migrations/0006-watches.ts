import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    CREATE TABLE coordinator.watches (
      id uuid PRIMARY KEY,
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      owner uuid NOT NULL REFERENCES coordinator.users,
      name text NOT NULL,
      mode text NOT NULL CHECK (mode IN ('off', 'on-request', 'standing')),
      every_seconds integer NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      -- The enquiry that it repeats, and a copy of what that asked.
      enquiry uuid NOT NULL,
      entity text NOT NULL,
      written json NOT NULL,
      date_order text,
      named_model json,
      purpose text NOT NULL,
      description json NOT NULL
    );
    CREATE INDEX ON coordinator.watches (owner, number);

    -- What a watch knows of one site.
    CREATE TABLE coordinator.watch_sites (
      watch uuid NOT NULL REFERENCES coordinator.watches ON DELETE CASCADE,
      site text NOT NULL,
      -- Counts the runs. Of those that start from the same count, only one is kept.
      runs integer NOT NULL DEFAULT 0,
      -- Ids, scores and digests, and no value (investigation/watches/compare-matches.ts).
      matches json NOT NULL,
      -- A digest of all that the last run's outcome depends on. Null if another run might end otherwise.
      basis text,
      is_complete boolean NOT NULL,
      reason text,
      -- Why the last look could not tell whether that outcome still holds.
      obstacle text,
      checked_at timestamptz,
      asked_at timestamptz,
      -- Null unless the watch is standing.
      due_at timestamptz,
      PRIMARY KEY (watch, site)
    );
    CREATE INDEX ON coordinator.watch_sites (due_at);

    CREATE TABLE coordinator.hits (
      id uuid PRIMARY KEY,
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      watch uuid NOT NULL REFERENCES coordinator.watches ON DELETE CASCADE,
      owner uuid NOT NULL REFERENCES coordinator.users,
      created_at timestamptz NOT NULL DEFAULT now(),
      kind text NOT NULL CHECK (kind IN ('new', 'changed', 'stopped')),
      site text NOT NULL,
      dataset text NOT NULL,
      -- Null if it is withheld, or erased.
      record text,
      record_key text,
      changed text[] NOT NULL,
      was text,
      -- Null if it stopped matching, or the values have expired or been erased.
      match json,
      seen boolean NOT NULL DEFAULT false
    );
    CREATE INDEX ON coordinator.hits (watch, number);
    CREATE INDEX ON coordinator.hits (owner, number);
    CREATE INDEX ON coordinator.hits (owner, watch) WHERE NOT seen;
    CREATE INDEX ON coordinator.hits (created_at) WHERE match IS NOT NULL;
  `);
