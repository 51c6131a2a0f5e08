import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    CREATE TABLE coordinator.trainings (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      owner uuid NOT NULL REFERENCES coordinator.users,
      entity text NOT NULL,
      -- The request, with everything that it left open settled.
      plan json NOT NULL,
      state text NOT NULL DEFAULT 'queued' CHECK (state IN ('queued', 'running', 'finished', 'failed')),
      attempts integer NOT NULL DEFAULT 0,
      progress json,
      error text,
      version integer,
      result json,
      created_at timestamptz NOT NULL DEFAULT now(),
      finished_at timestamptz
    );
  `);
