import { type Connection, FIXED_SPELLING, quoteText } from '../../../core/runtime/postgres.js';
import type { Source } from '../../mapping/source.js';
import { keyText } from '../../mapping/source-key.js';
import { digestOf } from '../request.js';
import type { IndexLayout } from '../tables/layout.js';
import { WAIT_BRIEFLY } from './brief-locks.js';
import { tableTree } from './source-tables.js';

/** The types whose text no setting changes. Fixing the settings for the others costs each write a little. */
const PLAINLY_SPELT = /^(smallint|integer|bigint|numeric|text|character|character varying|uuid)(\(.*\))?$/;

/**
 * Makes every write to the source log its row's key, within the writer's own transaction. The log has no index
 * and no order: it is a set of keys to read again. A null key stands for a TRUNCATE. The caller's transaction
 * holds up writers from here on, so it must end promptly.
 */
export async function installTriggers(
  connection: Connection,
  layout: IndexLayout,
  source: Source,
): Promise<void> {
  const { id, changes } = layout;
  // This lock holds up no writer, and waiting for it long enough makes autovacuum give way.
  const displaceVacuum = `
    SET LOCAL lock_timeout = '2s';
    LOCK TABLE ${source.table} IN SHARE UPDATE EXCLUSIVE MODE;`;
  // Logical replication and bulk loaders write as a "replica", which skips ordinary triggers.
  const always = `ALTER TABLE ${source.table}
    ENABLE ALWAYS TRIGGER matchtree_rows_${id}, ENABLE ALWAYS TRIGGER matchtree_truncate_${id};`;

  await connection.query(`
    CREATE TABLE ${changes} (key text, logged_at timestamptz NOT NULL DEFAULT clock_timestamp());
    ALTER TABLE ${changes} REPLICA IDENTITY FULL;
    ${createCaptureFunction(layout, source)};
    -- Whoever adds a partition needs this. Nobody can name the function without rights on our schema.
    GRANT EXECUTE ON FUNCTION matchtree.capture_${id}() TO PUBLIC;
    ${source.isOwned ? displaceVacuum : ''}
    ${WAIT_BRIEFLY};
    CREATE TRIGGER matchtree_rows_${id} AFTER INSERT OR UPDATE OR DELETE ON ${source.table}
      FOR EACH ROW EXECUTE FUNCTION matchtree.capture_${id}();
    CREATE TRIGGER matchtree_truncate_${id} AFTER TRUNCATE ON ${source.table}
      FOR EACH STATEMENT EXECUTE FUNCTION matchtree.capture_${id}();
    ${source.isOwned ? always : ''}
    UPDATE matchtree.indexes
    SET source_version = ${quoteText(versionOf(source))}, capture_state = ${captureState(id, source)}
    WHERE id = ${id}`);
}

/** It runs with the agent's rights, so that the organisation's writers need none on the agent's schema. */
function createCaptureFunction({ id, changes }: IndexLayout, source: Source): string {
  const body = `
    DECLARE
      old_key text COLLATE "C";
      new_key text COLLATE "C";
    BEGIN
      IF TG_OP = 'TRUNCATE' THEN
        INSERT INTO ${changes} VALUES (NULL);
        RETURN NULL;
      END IF;
      BEGIN
        old_key := ${keyText(source, 'OLD.')};
        new_key := ${keyText(source, 'NEW.')};
      EXCEPTION WHEN undefined_column OR datatype_mismatch THEN
        -- A key column was renamed, dropped or retyped. The agent stops answering; the write must go on.
        RETURN NULL;
      END;
      IF old_key IS NOT NULL THEN
        INSERT INTO ${changes} VALUES (old_key);
      END IF;
      IF new_key IS NOT NULL AND new_key IS DISTINCT FROM old_key THEN
        INSERT INTO ${changes} VALUES (new_key);
      END IF;
      RETURN NULL;
    END`;
  const spelling = source.keyColumns.every(({ type }) => PLAINLY_SPELT.test(type))
    ? []
    : Object.entries(FIXED_SPELLING).map(([name, value]) => `SET ${name} = ${quoteText(value)}`);
  return `
    CREATE FUNCTION matchtree.capture_${id}() RETURNS trigger LANGUAGE plpgsql
    SECURITY DEFINER SET search_path = pg_catalog, pg_temp ${spelling.join(' ')} AS ${quoteText(body)}`;
}

/** An SQL condition on the index's row in `indexes`: every change to the source is in the log or the index. */
export function captureIsIntact(id: number, source: Source): string {
  return `coalesce(
    source_version = ${quoteText(versionOf(source))}
    AND to_regclass(${quoteText(source.table)}) = ${source.oid}::oid
    AND ${source.columnsUnaltered}
    AND capture_state = ${captureState(id, source)},
    false
  )`;
}

function versionOf({ oid, table, keyColumns, columnsUnaltered }: Source): string {
  return digestOf([oid, table, keyColumns, columnsUnaltered]);
}

/**
 * SQL for a digest of all else that can change the source's rows without firing a trigger. Disabling a trigger,
 * however briefly, gives its row another xmin. Truncating a partition gives it another file.
 */
function captureState(id: number, source: Source): string {
  const isPartitioned = source.kind === 'partitioned';
  return `(
    SELECT encode(sha256(string_agg(concat_ws(' ',
      c.oid,
      c.relpersistence,
      ${isPartitioned ? 'c.relfilenode' : 'EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid)'},
      ARRAY(
        SELECT t.xmin FROM pg_trigger AS t
        WHERE tgrelid = c.oid AND tgname IN ('matchtree_rows_${id}', 'matchtree_truncate_${id}')
        ORDER BY tgname
      ),
      CASE WHEN c.relrowsecurity THEN
        concat(c.relforcerowsecurity, ARRAY(SELECT p.xmin FROM pg_policy AS p WHERE polrelid = c.oid ORDER BY polname))
      END
    ), ';' ORDER BY c.oid)::bytea), 'base64')
    FROM pg_class AS c
    WHERE c.oid = ${isPartitioned ? `ANY (ARRAY(${tableTree(source)}))` : `${source.oid}::oid`}
  )`;
}
