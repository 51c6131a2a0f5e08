import type { MigrationBuilder } from 'node-pg-migrate';

// What a site sent is kept as json, not jsonb, which would refuse a NUL character and reorder attributes.
export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    -- A version never changes. One without an author is an entity type's default model.
    CREATE TABLE coordinator.models (
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      name text NOT NULL,
      version integer NOT NULL,
      entity text NOT NULL,
      matcher text NOT NULL,
      text text NOT NULL,
      entity_text text,
      -- The attributes that a site must let the version read, and not only compare.
      reads text[] NOT NULL,
      note text NOT NULL,
      author uuid REFERENCES coordinator.users,
      created_at timestamptz NOT NULL DEFAULT now(),
      PRIMARY KEY (name, version)
    );
    CREATE TABLE coordinator.active_models (
      entity text PRIMARY KEY,
      name text NOT NULL,
      version integer NOT NULL,
      FOREIGN KEY (name, version) REFERENCES coordinator.models
    );

    CREATE TABLE coordinator.enquiries (
      id uuid PRIMARY KEY,
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      owner uuid NOT NULL REFERENCES coordinator.users,
      entity text NOT NULL,
      written json NOT NULL,
      left_out text[] NOT NULL,
      label text NOT NULL,
      date_order text,
      -- A digest of the values (investigation/entities/keys.ts).
      description_key text NOT NULL,
      -- The model that the request named, if any, so that a watch can name it too.
      named_model json,
      purpose text NOT NULL,
      -- The values and the purpose, folded, for searching the history.
      words text NOT NULL,
      asked text[] NOT NULL,
      created_at timestamptz NOT NULL,
      deadline timestamptz NOT NULL
    );
    CREATE INDEX ON coordinator.enquiries (owner, number);

    -- A site's whole answer: a result for each of its datasets, and their totals for lists.
    CREATE TABLE coordinator.answers (
      enquiry uuid NOT NULL REFERENCES coordinator.enquiries ON DELETE CASCADE,
      site text NOT NULL,
      results json NOT NULL,
      is_complete boolean NOT NULL,
      is_unsearched boolean NOT NULL,
      matches integer NOT NULL,
      possibles integer NOT NULL,
      sent bigint NOT NULL,
      received bigint NOT NULL,
      -- When the site revealed the values. Null once they have been dropped.
      read_at timestamptz DEFAULT now(),
      PRIMARY KEY (enquiry, site)
    );
    CREATE INDEX ON coordinator.answers (read_at) WHERE read_at IS NOT NULL;
    -- An enquiry waits for this write, and compressing a few kilobytes would take longer than storing them.
    -- Postgres 15 cannot say this in CREATE TABLE.
    ALTER TABLE coordinator.answers ALTER results SET STORAGE EXTERNAL;

    -- The id is a digest of the owner and the pair, so that finding a pair again does not queue it again.
    CREATE TABLE coordinator.reviews (
      id uuid PRIMARY KEY,
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      owner uuid NOT NULL REFERENCES coordinator.users,
      purpose text NOT NULL,
      enquiry uuid,
      job uuid,
      entity text NOT NULL,
      written json NOT NULL,
      site text NOT NULL,
      dataset text NOT NULL,
      model_name text NOT NULL,
      model_version integer NOT NULL,
      match json NOT NULL,
      description_key text NOT NULL,
      record_key text NOT NULL,
      -- How far the pair's odds are from the match threshold, in bits.
      distance double precision NOT NULL,
      -- As an answer's.
      read_at timestamptz,
      created_at timestamptz NOT NULL DEFAULT now(),
      verdict text NOT NULL DEFAULT 'open' CHECK (verdict IN ('open', 'confirmed', 'rejected')),
      note text NOT NULL DEFAULT '',
      decided_by uuid REFERENCES coordinator.users,
      decided_at timestamptz,
      FOREIGN KEY (model_name, model_version) REFERENCES coordinator.models
    );
    CREATE INDEX ON coordinator.reviews (verdict, number);
    CREATE INDEX ON coordinator.reviews (verdict, distance, number);
    CREATE INDEX ON coordinator.reviews (owner, number);
    CREATE INDEX ON coordinator.reviews (record_key);
    CREATE INDEX ON coordinator.reviews (read_at) WHERE read_at IS NOT NULL;

    -- One line for each piece of work at a site. It holds counts alone. Without an owner, it is a health check.
    CREATE TABLE coordinator.ledger (
      at timestamptz NOT NULL DEFAULT now(),
      owner uuid REFERENCES coordinator.users,
      site text NOT NULL,
      enquiries integer NOT NULL,
      incomplete integer NOT NULL,
      round_trips integer NOT NULL,
      scans integer NOT NULL,
      sent bigint NOT NULL,
      received bigint NOT NULL,
      message_sent bigint NOT NULL,
      message_received bigint NOT NULL,
      message_bytes_by_step json NOT NULL,
      values_disclosed bigint NOT NULL,
      values_of_non_matches bigint NOT NULL,
      answers bigint NOT NULL,
      enquiry_values bigint NOT NULL
    );
    CREATE INDEX ON coordinator.ledger (at);
    CREATE INDEX ON coordinator.ledger (owner, at);
  `);
