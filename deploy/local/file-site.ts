import type { MappedAttribute } from '../../agent/mapping/dataset.js';
import { refuseNewer } from '../../agent/store/version.js';
import type { SiteAddress } from '../../coordinator/federation/client/site-client.js';
import type { SurveyedFile } from '../../coordinator/link/columns/survey.js';
import { comparatorsToIndex, type Model } from '../../coordinator/model/model.js';
import { at } from '../../core/collections/at.js';
import { type Comparator, comparatorKey } from '../../core/comparators/comparator.js';
import type { Cleanup } from '../../core/runtime/cleanup.js';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';
import { badInput } from '../../core/runtime/errors.js';
import { type Connection, onlyRow, withDatabase } from '../../core/runtime/postgres.js';
import { copyField, copyInto } from '../../core/runtime/postgres-bulk.js';
import { startLocalSite } from './local-site.js';

const TABLE = 'file_rows';

/** Of that table and of `loaded`. */
const DIRECTORY_VERSION = 1;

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
  /** For each attribute. They only ever grow, so that trying one model after another rebuilds least. */
  readonly indexed: readonly (readonly Comparator[])[];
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

  const content = JSON.stringify([file.digest, file.attributes]);
  const { reused, indexed } = await withDatabase(postgres.url, async (connection) => {
    await connection.query('BEGIN');
    await prepareDirectory(connection, dataDirectory);
    const { rows } = await connection.query<Loaded>('DELETE FROM loaded RETURNING content, indexed');
    const kept = rows.find((loaded) => loaded.content === content);
    if (kept === undefined) {
      await loadRows(connection, file, (loaded) => onProgress('Loading', loaded));
    }
    const wanted = file.attributes.map(({ name }, index) => {
      const comparators = [...(kept?.indexed[index] ?? []), ...comparatorsToIndex(model, name)];
      return [...new Map(comparators.map((comparator) => [comparatorKey(comparator), comparator])).values()];
    });
    await connection.query('INSERT INTO loaded VALUES ($1, $2)', [content, JSON.stringify(wanted)]);
    await connection.query('COMMIT');
    return { reused: kept !== undefined, indexed: wanted };
  });

  const attributes = file.attributes.map((attribute, index): MappedAttribute => ({
    ...attribute,
    columns: [columnName(index)],
    indexed: at(indexed, index),
  }));
  const { address, agent } = await startLocalSite({
    site: file.path,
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

/** Makes the tables of a new data directory, and refuses one that a later release has used. */
async function prepareDirectory(connection: Connection, directory = ''): Promise<void> {
  await connection.query(`CREATE TABLE IF NOT EXISTS format AS SELECT ${DIRECTORY_VERSION} AS version`);
  const { version } = await onlyRow<{ version: number }>(connection, 'SELECT version FROM format');
  if (version !== DIRECTORY_VERSION) {
    throw badInput(
      `Data directory "${directory}" is of version ${version}, and this release reads version ${DIRECTORY_VERSION}. ` +
        'Upgrade Matchtree, or choose a new directory.',
    );
  }
  await refuseNewer(connection);
  await connection.query('CREATE TABLE IF NOT EXISTS loaded (content text, indexed json)');
}

/** Columns are named by position, so that a file's headers never reach SQL. */
function columnName(attribute: number): string {
  return `a${attribute}`;
}

async function loadRows(
  connection: Connection,
  file: SurveyedFile,
  onProgress: (rows: number) => void,
): Promise<void> {
  async function* lines(): AsyncGenerator<string> {
    let loaded = 0;
    for await (const records of file.records()) {
      const fields = records.map(({ id, values }) => [id, ...values.map(textArray)]);
      yield fields.map((own) => `${own.map(copyField).join('\t')}\n`).join('');
      onProgress((loaded += records.length));
    }
  }
  const columns = file.attributes.map((_, index) => `${columnName(index)} text[]`);
  await connection.query(`
    DROP TABLE IF EXISTS ${TABLE};
    CREATE TABLE ${TABLE} (id text COLLATE "C", ${columns.join(', ')})`);
  await copyInto(connection, TABLE, lines());
  await connection.query(`ALTER TABLE ${TABLE} ADD PRIMARY KEY (id)`);
}

function textArray(values: readonly string[]): string {
  return `{${values.map((value) => `"${value.replace(/["\\]/g, '\\$&')}"`).join(',')}}`;
}
