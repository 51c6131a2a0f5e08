import { expect } from 'vitest';
import type { Pool } from '../../../core/runtime/postgres.js';
import { until } from '../../support/processes.js';

/** Statements that make a trigger of the function `gate`. */
export const AT = {
  row: (event: string, table: string, when = 'true') =>
    `CREATE OR REPLACE TRIGGER gate AFTER ${event} ON ${table} FOR EACH ROW WHEN (${when}) EXECUTE FUNCTION gate()`,
  commit: (table: string, when = 'true') =>
    `DROP TRIGGER IF EXISTS gate ON ${table};
     CREATE CONSTRAINT TRIGGER gate AFTER INSERT ON ${table} INITIALLY DEFERRED FOR EACH ROW
     WHEN (${when}) EXECUTE FUNCTION gate()`,
  creation: () =>
    `DROP EVENT TRIGGER IF EXISTS gate;
     CREATE EVENT TRIGGER gate ON ddl_command_end WHEN TAG IN ('CREATE TABLE', 'CREATE INDEX') EXECUTE FUNCTION gate()`,
};

let gates = 0;

/**
 * Holds up whatever fires a trigger, after letting `passing` firings through. The product's transaction then
 * waits for a lock of ours, which shows for certain that a kill lands in the middle of that work.
 */
export async function closeGate(pool: Pool, trigger: string, passing = 0) {
  const number = ++gates;
  const name = `public.gate_${number}`;
  const holder = await pool.connect();
  await holder.query(`
    CREATE SEQUENCE ${name};
    CREATE FUNCTION ${name}() RETURNS ${trigger.includes('EVENT') ? 'event_trigger' : 'trigger'}
    LANGUAGE plpgsql SET lock_timeout = 0 AS $$
    BEGIN
      IF nextval('${name}') > ${passing} THEN
        PERFORM pg_advisory_xact_lock_shared(${number});
      END IF;
      ${trigger.includes('EVENT') ? '' : 'RETURN NULL;'}
    END $$;
    ${trigger.replace('gate()', `${name}()`)};
    SELECT pg_advisory_lock(${number})`);

  let isOpen = false;
  return {
    reached: () =>
      until(async () => {
        const waiting = await pool.query(
          `SELECT FROM pg_locks WHERE locktype = 'advisory' AND (classid, objid) = (0, ${number}) AND NOT granted`,
        );
        expect(waiting.rowCount, `Nothing has reached: ${trigger}`).toBeGreaterThan(0);
      }),
    /** The trigger stays, and holds up nothing. */
    open() {
      if (!isOpen) {
        isOpen = true;
        holder.release(true);
      }
    },
    firings: async () => (await pool.query(`SELECT last_value::integer FROM ${name}`)).rows[0].last_value,
  };
}
