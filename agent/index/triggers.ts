import { type Connection, quoteText } from '../../core/runtime/postgres.js';
import type { IndexLayout } from './layout.js';

/**
 * Makes every write to the source table log its row's key, within the writer's own transaction. The log has
 * no index and no order: it is a set of keys to read again. A null key stands for a TRUNCATE.
 */
export async function installTriggers(connection: Connection, layout: IndexLayout): Promise<void> {
  const { id, changes, source } = layout;
  const body = `
    DECLARE
      old_key text;
      new_key text;
    BEGIN
      IF TG_OP = 'TRUNCATE' THEN
        INSERT INTO ${changes} VALUES (NULL);
        RETURN NULL;
      END IF;
      BEGIN
        old_key := OLD.${source.key}::text;
        new_key := NEW.${source.key}::text;
      EXCEPTION WHEN undefined_column THEN
        -- The key column was renamed or dropped. The agent stops answering; the write must go on.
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
  // Logical replication and bulk loaders write as a "replica", which skips ordinary triggers.
  const always = `ALTER TABLE ${source.table}
    ENABLE ALWAYS TRIGGER matchtree_rows_${id}, ENABLE ALWAYS TRIGGER matchtree_truncate_${id};`;
  // The text of such a key would otherwise depend on the writer's settings.
  const spelling = /^(date|time)/.test(source.keyType)
    ? `SET DateStyle = 'ISO,YMD' SET TimeZone = 'UTC'`
    : '';

  await connection.query(`
    BEGIN;
    CREATE TABLE IF NOT EXISTS ${changes} (key text);
    DROP FUNCTION IF EXISTS matchtree.capture_${id}() CASCADE;
    -- It runs with the agent's rights, so that the organisation's writers need none on the agent's schema.
    CREATE FUNCTION matchtree.capture_${id}() RETURNS trigger LANGUAGE plpgsql
      SECURITY DEFINER SET search_path = pg_catalog, pg_temp ${spelling} AS ${quoteText(body)};
    CREATE TRIGGER matchtree_rows_${id} AFTER INSERT OR UPDATE OR DELETE ON ${source.table}
      FOR EACH ROW EXECUTE FUNCTION matchtree.capture_${id}();
    CREATE TRIGGER matchtree_truncate_${id} AFTER TRUNCATE ON ${source.table}
      FOR EACH STATEMENT EXECUTE FUNCTION matchtree.capture_${id}();
    ${source.isOwned ? always : ''}
    -- No writer is under way now, so the build will see all that was logged. An old TRUNCATE would undo it.
    DELETE FROM ${changes};
    COMMIT`);
}

/**
 * An SQL condition: every change to the source since the triggers were made is in the log or the index.
 * They were made in one transaction with their function, and disabling one gives its row another xmin.
 */
export function captureIsIntact({ id, source }: IndexLayout): string {
  return `(
    SELECT count(*) = 2 FROM pg_trigger
    WHERE tgrelid = ${source.oid} AND tgenabled IN ('O', 'A')
      AND tgname IN ('matchtree_rows_${id}', 'matchtree_truncate_${id}')
      AND xmin = (SELECT p.xmin FROM pg_proc AS p WHERE p.oid = tgfoid)
  ) AND ${source.columnsUnaltered}`;
}
