import { type Connection, quoteText } from '../../core/runtime/postgres.js';
import type { IndexLayout } from './layout.js';

/**
 * Makes every write to the source table log its row's key, within the writer's own transaction. The log has
 * no index and no order: it is a set of keys to read again. A null key stands for a TRUNCATE.
 */
export async function installTriggers(connection: Connection, layout: IndexLayout): Promise<void> {
  const { id, changes, source } = layout;
  const body = `
    BEGIN
      IF TG_OP = 'TRUNCATE' THEN
        INSERT INTO ${changes} VALUES (NULL);
      ELSIF TG_OP = 'INSERT' THEN
        INSERT INTO ${changes} VALUES (NEW.${source.key}::text);
      ELSE
        INSERT INTO ${changes} VALUES (OLD.${source.key}::text);
        IF TG_OP = 'UPDATE' AND NEW.${source.key}::text <> OLD.${source.key}::text THEN
          INSERT INTO ${changes} VALUES (NEW.${source.key}::text);
        END IF;
      END IF;
      RETURN NULL;
    END`;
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
    -- No writer is under way now, so the build will see all that was logged. An old TRUNCATE would undo it.
    DELETE FROM ${changes};
    COMMIT`);
}

/**
 * An SQL condition: both triggers are on the source table, and have been enabled ever since they were made.
 * They were made in one transaction with their function, and disabling one gives its row another xmin.
 */
export function triggersInPlace({ id, source }: IndexLayout): string {
  return `(
    SELECT count(*) = 2 FROM pg_trigger
    WHERE tgrelid = ${source.oid} AND tgenabled IN ('O', 'A')
      AND tgname IN ('matchtree_rows_${id}', 'matchtree_truncate_${id}')
      AND xmin = (SELECT p.xmin FROM pg_proc AS p WHERE p.oid = tgfoid)
  )`;
}
