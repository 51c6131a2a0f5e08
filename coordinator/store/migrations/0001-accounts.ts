import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    -- A user is never deleted, since enquiries, reviews and the ledger name them.
    CREATE TABLE coordinator.users (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      username text NOT NULL,
      -- Folded by the program, since Postgres's idea of case depends on its locale.
      folded_username text NOT NULL UNIQUE,
      name text NOT NULL,
      role text NOT NULL CHECK (role IN ('investigator', 'reviewer', 'administrator')),
      status text NOT NULL CHECK (status IN ('pending', 'active', 'disabled')),
      password_hash text,
      issuer text,
      subject text,
      created_at timestamptz NOT NULL DEFAULT now(),
      last_login timestamptz,
      UNIQUE (issuer, subject),
      CHECK ((issuer IS NULL) = (subject IS NULL)),
      CHECK (issuer IS NULL OR password_hash IS NULL)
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
    CREATE INDEX ON coordinator.tokens (owner, number);

    CREATE TABLE coordinator.logins (
      digest bytea PRIMARY KEY,
      owner uuid NOT NULL REFERENCES coordinator.users,
      expires_at timestamptz NOT NULL,
      last_used timestamptz NOT NULL DEFAULT now()
    );
    CREATE INDEX ON coordinator.logins (owner);

    CREATE TABLE coordinator.known_browsers (
      digest bytea PRIMARY KEY,
      owner uuid NOT NULL REFERENCES coordinator.users,
      expires_at timestamptz NOT NULL
    );
    CREATE INDEX ON coordinator.known_browsers (owner);

    -- One with an owner resets that user's password. One without sets up the first administrator.
    CREATE TABLE coordinator.codes (
      digest bytea PRIMARY KEY,
      owner uuid UNIQUE REFERENCES coordinator.users,
      expires_at timestamptz NOT NULL
    );

    CREATE TABLE coordinator.attempts (
      digest bytea PRIMARY KEY,
      made integer NOT NULL,
      expires_at timestamptz NOT NULL
    );
  `);
