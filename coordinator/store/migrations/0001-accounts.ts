import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    -- A user is never deleted, since enquiries, reviews and the ledger name them.
    CREATE TABLE coordinator.users (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      username text NOT NULL UNIQUE,
      name text NOT NULL,
      role text NOT NULL CHECK (role IN ('investigator', 'reviewer', 'administrator')),
      status text NOT NULL CHECK (status IN ('pending', 'active', 'disabled')),
      password_hash text,
      created_at timestamptz NOT NULL DEFAULT now(),
      last_login timestamptz
    );

    CREATE TABLE coordinator.tokens (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY,
      owner uuid NOT NULL REFERENCES coordinator.users,
      name text NOT NULL,
      digest bytea NOT NULL UNIQUE,
      created_at timestamptz NOT NULL DEFAULT now(),
      expires_at timestamptz,
      last_used timestamptz
    );
  `);
