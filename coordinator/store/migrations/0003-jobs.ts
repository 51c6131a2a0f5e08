import type { MigrationBuilder } from 'node-pg-migrate';

// What a file or a site wrote is kept as json, which unlike text and jsonb can hold a NUL character.
export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    CREATE TABLE coordinator.uploads (
      id uuid PRIMARY KEY,
      owner uuid NOT NULL REFERENCES coordinator.users,
      name text NOT NULL,
      columns text[] NOT NULL,
      notices json NOT NULL,
      chunks integer NOT NULL,
      expires_at timestamptz NOT NULL
    );

    -- The parsed rows, some hundreds at a time, numbered from 0.
    CREATE TABLE coordinator.upload_chunks (
      upload uuid NOT NULL REFERENCES coordinator.uploads ON DELETE CASCADE,
      number integer NOT NULL,
      rows json NOT NULL,
      PRIMARY KEY (upload, number)
    );

    -- Without a model, each dataset is asked with its default one.
    CREATE TABLE coordinator.jobs (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      owner uuid NOT NULL REFERENCES coordinator.users,
      name text NOT NULL,
      entity json NOT NULL,
      model json,
      purpose text NOT NULL,
      mapping json NOT NULL,
      id_column text,
      num_matches integer NOT NULL,
      score_threshold double precision,
      reuse boolean NOT NULL,
      rows integer NOT NULL,
      warnings json NOT NULL,
      state text NOT NULL DEFAULT 'running' CHECK (state IN ('running', 'finished', 'cancelled')),
      created_at timestamptz NOT NULL DEFAULT now(),
      finished_at timestamptz
    );
    CREATE INDEX ON coordinator.jobs (owner, number);

    CREATE TABLE coordinator.job_rows (
      job uuid NOT NULL REFERENCES coordinator.jobs ON DELETE CASCADE,
      number integer NOT NULL,
      id text NOT NULL,
      written json NOT NULL,
      PRIMARY KEY (job, number)
    );

    -- A job's progress at one site.
    CREATE TABLE coordinator.job_sites (
      job uuid NOT NULL REFERENCES coordinator.jobs ON DELETE CASCADE,
      site text NOT NULL,
      position integer NOT NULL,
      -- Pairs of a dataset's name and a model's version, as they were when the job was made.
      models json NOT NULL,
      -- Only a worker that was given this turn may record anything, and doing so ends the turn.
      turn integer NOT NULL DEFAULT 0,
      -- Every row up to this one has its result.
      reached integer NOT NULL DEFAULT 0,
      -- Null for the usual number.
      chunk_rows integer,
      failures integer NOT NULL DEFAULT 0,
      failing_since timestamptz,
      done integer NOT NULL DEFAULT 0,
      incomplete integer NOT NULL DEFAULT 0,
      reused integer NOT NULL DEFAULT 0,
      matched integer NOT NULL DEFAULT 0,
      waiting_for text,
      last_cause text,
      sent bigint NOT NULL DEFAULT 0,
      received bigint NOT NULL DEFAULT 0,
      PRIMARY KEY (job, site)
    );

    -- A site's whole answer for a row: a result for each of its datasets.
    CREATE TABLE coordinator.job_results (
      job uuid NOT NULL REFERENCES coordinator.jobs ON DELETE CASCADE,
      number integer NOT NULL,
      site text NOT NULL,
      results json NOT NULL,
      is_complete boolean NOT NULL,
      is_matched boolean NOT NULL,
      -- Some row of the site could have matched.
      is_searched boolean NOT NULL,
      -- A digest of everything on which a complete answer depends.
      reuse_key text,
      num_matches integer,
      -- When the site revealed the values. Null if there was no candidate, and once they have been dropped.
      read_at timestamptz,
      PRIMARY KEY (job, number, site)
    );
    CREATE INDEX ON coordinator.job_results (reuse_key, num_matches) WHERE reuse_key IS NOT NULL;
    CREATE INDEX ON coordinator.job_results (read_at) WHERE read_at IS NOT NULL;

    -- What all jobs together have used of a site's budgets. Minutes and days are counted from 1970, in UTC.
    CREATE TABLE coordinator.job_usage (
      site text PRIMARY KEY,
      minute integer NOT NULL,
      enquiries_in_minute integer NOT NULL,
      day integer NOT NULL,
      enquiries_in_day bigint NOT NULL,
      reveals_in_day bigint NOT NULL
    );
  `);
