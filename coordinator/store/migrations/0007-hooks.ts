import type { MigrationBuilder } from 'node-pg-migrate';

export const up = (pgm: MigrationBuilder): void =>
  pgm.sql(`
    -- A webhook has a URL, a key and a time limit. A filter hook has a filter and a reason.
    CREATE TABLE coordinator.hooks (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      name text NOT NULL UNIQUE,
      event text NOT NULL CHECK (event IN ('before-merge', 'merge', 'split', 'hit')),
      enabled boolean NOT NULL DEFAULT true,
      url text,
      -- Signing needs the key itself, so no digest will do.
      signing_key bytea,
      timeout_ms integer,
      refuse_if text,
      reason text,
      owner uuid NOT NULL REFERENCES coordinator.users,
      created_at timestamptz NOT NULL DEFAULT now(),
      CHECK (num_nonnulls(url, signing_key, timeout_ms) = CASE WHEN refuse_if IS NULL THEN 3 ELSE 0 END),
      CHECK (refuse_if IS NULL OR (event = 'before-merge' AND reason IS NOT NULL))
    );

    -- The outbox. A row is written in the transaction that makes the change which it announces.
    CREATE TABLE coordinator.deliveries (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
      number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
      hook uuid NOT NULL REFERENCES coordinator.hooks ON DELETE CASCADE,
      -- References, and no values.
      announcement json NOT NULL,
      created_at timestamptz NOT NULL DEFAULT now(),
      state text NOT NULL DEFAULT 'pending' CHECK (state IN ('pending', 'delivered', 'failed')),
      attempts integer NOT NULL DEFAULT 0,
      -- Those made before an administrator last asked for a retry.
      earlier_attempts integer NOT NULL DEFAULT 0,
      last_attempt_at timestamptz,
      -- While an attempt is being made, the end of its lease.
      due_at timestamptz DEFAULT now(),
      problem text,
      CHECK ((due_at IS NOT NULL) = (state = 'pending'))
    );
    CREATE INDEX ON coordinator.deliveries (hook, number);
    CREATE INDEX ON coordinator.deliveries (hook, due_at, number) WHERE state = 'pending';
    CREATE INDEX ON coordinator.deliveries (hook) WHERE state = 'failed';
    CREATE INDEX ON coordinator.deliveries (created_at);
  `);
