import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    -- Each user has their own, so that nobody learns from the cache what another has sent.
    CREATE TABLE coordinator.texts (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      owner uuid NOT NULL REFERENCES coordinator.users,
      -- Of the text.
      digest text NOT NULL,
      text text NOT NULL,
      -- With its version. Under another, the text is read again and the corrections are kept.
      extractor text NOT NULL,
      date_order text,
      -- With the owner's corrections, in the order of the text.
      mentions json NOT NULL,
      -- Where the owner deleted a mention.
      dismissed json NOT NULL DEFAULT '[]',
      created_at timestamptz NOT NULL DEFAULT now(),
      -- When it was last sent or corrected. It expires from then.
      used_at timestamptz NOT NULL DEFAULT now(),
      UNIQUE (owner, digest)
    );
    CREATE INDEX ON coordinator.texts (owner, number);
    CREATE INDEX ON coordinator.texts (used_at);
  `);
