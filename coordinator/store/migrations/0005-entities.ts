import type { MigrationBuilder } from 'node-pg-migrate';

// Decisions name sources, and never entities. An entity is only what its sources' merges connect, which is why
// any merge can be undone. Keys are digests (investigation/entities/keys.ts).
export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    CREATE TABLE coordinator.settings (
      name text PRIMARY KEY,
      value json NOT NULL
    );

    -- Derived. The id and the number are those of its first source.
    CREATE TABLE coordinator.entities (
      id uuid PRIMARY KEY,
      number bigint NOT NULL UNIQUE,
      type text NOT NULL,
      -- What filters see.
      document json NOT NULL
    );

    -- A record at a site, or a description: the values that one user enquired about.
    CREATE TABLE coordinator.sources (
      id uuid PRIMARY KEY,
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      -- Users who write the same description each have a source, and those share a key.
      key text NOT NULL,
      type text NOT NULL,
      site text,
      dataset text,
      record text,
      author uuid REFERENCES coordinator.users,
      label_pattern text NOT NULL,
      purpose text NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      state text NOT NULL CHECK (state IN ('present', 'gone', 'expired')),
      -- The values, as they were last read. Those of a record expire.
      reading json,
      read_at timestamptz NOT NULL,
      problem text,
      -- Null while no merge or relation holds it.
      entity uuid REFERENCES coordinator.entities DEFERRABLE INITIALLY DEFERRED,
      CHECK ((site IS NULL) = (author IS NOT NULL)),
      CHECK ((reading IS NOT NULL) = (state = 'present'))
    );
    CREATE INDEX ON coordinator.sources (entity);
    CREATE INDEX ON coordinator.sources (key);
    CREATE INDEX ON coordinator.sources (read_at) WHERE state = 'present' AND site IS NOT NULL;

    -- Derived from the documents, for searching.
    CREATE TABLE coordinator.entity_terms (
      term bytea NOT NULL,
      number bigint NOT NULL,
      PRIMARY KEY (term, number)
    );
    CREATE INDEX ON coordinator.entity_terms (number);

    CREATE TABLE coordinator.merges (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      kind text NOT NULL CHECK (kind IN ('manual', 'automatic', 'split')),
      owner uuid NOT NULL REFERENCES coordinator.users,
      rule text,
      note text NOT NULL,
      undoes uuid UNIQUE REFERENCES coordinator.merges,
      created_at timestamptz NOT NULL DEFAULT now()
    );

    -- The sources that a merge still holds are one entity. A split holds the source that it took out, if any.
    CREATE TABLE coordinator.merge_sources (
      merge uuid NOT NULL REFERENCES coordinator.merges,
      source uuid NOT NULL REFERENCES coordinator.sources ON DELETE CASCADE,
      holds boolean NOT NULL,
      PRIMARY KEY (merge, source)
    );
    CREATE INDEX ON coordinator.merge_sources (source);

    -- No entity has sources with both of these keys.
    CREATE TABLE coordinator.rejections (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      low text NOT NULL,
      high text NOT NULL,
      sides text[] NOT NULL,
      owner uuid NOT NULL REFERENCES coordinator.users,
      note text NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      UNIQUE (low, high),
      CHECK (low <> high)
    );
    CREATE INDEX ON coordinator.rejections (high);

    -- It keeps a digest of the value, so that the value itself can expire.
    CREATE TABLE coordinator.pins (
      source uuid NOT NULL REFERENCES coordinator.sources ON DELETE CASCADE,
      attribute text NOT NULL,
      value_key text NOT NULL,
      owner uuid NOT NULL REFERENCES coordinator.users,
      created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
      PRIMARY KEY (source, attribute)
    );

    CREATE TABLE coordinator.relations (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      type text NOT NULL,
      directed boolean NOT NULL,
      from_source uuid NOT NULL REFERENCES coordinator.sources ON DELETE CASCADE,
      to_source uuid NOT NULL REFERENCES coordinator.sources ON DELETE CASCADE,
      -- Null, and the dates too, once a site's have expired.
      attributes json,
      starts text,
      ends text,
      owner uuid NOT NULL REFERENCES coordinator.users,
      created_at timestamptz NOT NULL DEFAULT now(),
      -- Set if a site publishes it.
      site text,
      read_at timestamptz
    );
    CREATE INDEX ON coordinator.relations (from_source);
    CREATE INDEX ON coordinator.relations (to_source);
    CREATE INDEX ON coordinator.relations (read_at) WHERE attributes IS NOT NULL AND site IS NOT NULL;

    -- Matches that an automatic rule has chosen, until they are merged or refused.
    CREATE TABLE coordinator.proposals (
      number bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      description_key text NOT NULL,
      record_key text NOT NULL,
      proposal json NOT NULL,
      -- Null if it holds no value of the record.
      found_at timestamptz,
      due_at timestamptz NOT NULL DEFAULT now()
    );

    CREATE TABLE coordinator.erasures (
      number bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      owner uuid NOT NULL REFERENCES coordinator.users,
      note text NOT NULL,
      erased json NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now()
    );
  `);
