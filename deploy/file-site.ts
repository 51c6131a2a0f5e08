import type { MappedAttribute } from '../agent/mapping/dataset.js';
import { ContentDigest } from '../coordinator/link/content-digest.js';
import type { SurveyedFile } from '../coordinator/link/survey.js';
import type { Model } from '../coordinator/model/model.js';
import type { SiteAddress } from '../coordinator/site/site-client.js';
import type { Cleanup } from '../core/runtime/cleanup.js';
import { startEmbeddedPostgres } from '../core/runtime/embedded-postgres/start.js';
import { badInput } from '../core/runtime/errors.js';
import { type Connection, copyField, copyInto, withDatabase } from '../core/runtime/postgres.js';
import { idReader } from '../core/tables/ids.js';
import { editsToIndex, startLocalSite } from './local-site.js';

const TABLE = 'file_rows';

/** The site is this run's own, so its snapshots hold up nobody, and a batch may take as long as it needs. */
export const FILE_SITE_TIMEOUT_MS = 7 * 24 * 60 * 60 * 1000;

export interface FileSiteOptions {
  readonly model: Model;
  readonly dataDirectory: string | undefined;
  readonly log: (message: string) => void;
  readonly onProgress: (stage: 'Loading' | 'Indexing', rows: number) => void;
}

export interface FileSite {
  readonly address: SiteAddress;
  /** The data directory already held these rows. */
  readonly reused: boolean;
}

/** What a data directory holds. */
interface Loaded {
  readonly content: string;
  /** For each attribute. It only ever deepens, so that trying one model after another rebuilds least. */
  readonly edits: readonly number[];
}

/** Puts a file into an embedded Postgres, behind a real agent. */
export async function startFileSite(
  file: SurveyedFile,
  options: FileSiteOptions,
  cleanup: Cleanup,
): Promise<FileSite> {
  const { model, dataDirectory, log, onProgress } = options;
  const postgres = await startEmbeddedPostgres(dataDirectory === undefined ? {} : { dataDirectory });
  cleanup.add(() => postgres.stop());

  const shape = file.attributes.map(({ attribute, columns }) => [attribute, columns.length]);
  const content = JSON.stringify([file.digest, file.id === undefined, shape, [...file.dateOrders]]);
  const { reused, edits } = await withDatabase(postgres.url, async (connection) => {
    await connection.query('BEGIN; CREATE TABLE IF NOT EXISTS loaded (content text, edits integer[])');
    const { rows } = await connection.query<Loaded>('DELETE FROM loaded RETURNING content, edits');
    const kept = rows.find((loaded) => loaded.content === content);
    if (kept === undefined) {
      await loadRows(connection, file, (loaded) => onProgress('Loading', loaded));
    }
    const depths = file.attributes.map(({ attribute }, index) =>
      Math.max(editsToIndex(model, attribute.name), kept?.edits[index] ?? 0),
    );
    await connection.query('INSERT INTO loaded VALUES ($1, $2)', [content, depths]);
    await connection.query('COMMIT');
    return { reused: kept !== undefined, edits: depths };
  });

  const attributes = file.attributes.map(({ attribute }, index): MappedAttribute => ({
    ...attribute,
    columns: columnNames(file, index),
    dateOrder: file.dateOrders.get(attribute.name),
    indexedEdits: edits[index] ?? 0,
  }));
  const { address, agent } = await startLocalSite({
    site: file.table.path,
    databaseUrl: postgres.url,
    datasets: [{ name: 'file', entity: model.entity.name, table: TABLE, key: 'id', attributes }],
    timeLimits: { idleMs: FILE_SITE_TIMEOUT_MS, totalMs: FILE_SITE_TIMEOUT_MS },
    log,
    // The survey has already reported these, with their lines.
    onUnreadable: () => undefined,
    onIndexProgress: (rows) => onProgress('Indexing', rows),
  });
  cleanup.add(() => agent.stop());
  return { address, reused };
}

/** Columns are named by position, so that a file's headers never reach SQL. */
function columnNames(file: SurveyedFile, attribute: number): string[] {
  return (file.attributes[attribute]?.columns ?? []).map((_, position) => `a${attribute}_${position}`);
}

async function loadRows(
  connection: Connection,
  file: SurveyedFile,
  onProgress: (rows: number) => void,
): Promise<void> {
  const names = file.attributes.flatMap((_, index) => columnNames(file, index));
  const columns = file.attributes.flatMap((attribute) => attribute.columns);
  const idOf = idReader(file.id);
  const digest = new ContentDigest(file);

  async function* lines(): AsyncGenerator<string> {
    let loaded = 0;
    for await (const rows of file.table.rows()) {
      rows.forEach((row) => digest.add(row));
      const fields = rows.map((row) => [
        idOf(row, loaded++),
        ...columns.map((column) => row.cells[column] ?? ''),
      ]);
      yield fields.map((own) => `${own.map(copyField).join('\t')}\n`).join('');
      onProgress(loaded);
    }
  }
  await connection.query(`
    DROP TABLE IF EXISTS ${TABLE};
    CREATE TABLE ${TABLE} (id text COLLATE "C", ${names.map((name) => `${name} text`).join(', ')})`);
  await copyInto(connection, TABLE, lines());
  // Otherwise a data directory would hold one version's rows under another's digest.
  if (digest.finish() !== file.digest) {
    throw badInput(
      `${file.table.path}: the file changed while it was being read. Try again once nothing is writing to it.`,
    );
  }
  await connection.query(`ALTER TABLE ${TABLE} ADD PRIMARY KEY (id)`);
}
