import { formatLabel } from '../../core/entities/label.js';
import { badInput, systemCodeOf } from '../../core/runtime/errors.js';
import type { Connection } from '../../core/runtime/postgres.js';
import { normalise, type Reading } from '../../core/values/normalise.js';
import type { DatasetDefinition } from './dataset.js';
import type { FilterName } from './rows/row-mapper.js';
import { bindMapping, settleDataset, type Source } from './source.js';
import { keyIs, keyText } from './source-key.js';
import type { Cell, MappedRecord, SourceRow } from './source-row.js';

/** The class of Postgres's errors for text that does not fit a type. */
const DATA_EXCEPTION = '22';

export interface PreviewOptions {
  readonly rows: number;
  /** A row's key, or the id of one of its records. */
  readonly id?: string | undefined;
  readonly rowFilter?: string | undefined;
}

export interface PreviewedRow {
  readonly key: string;
  /** Only those that something reads. */
  readonly columns: readonly { readonly name: string; readonly cell: Cell }[];
  readonly records: readonly PreviewedRecord[];
  readonly fault: string | undefined;
  readonly hidden: readonly FilterName[];
}

export interface PreviewedRecord {
  readonly id: string;
  readonly label: string | undefined;
  readonly attributes: readonly {
    readonly name: string;
    readonly values: readonly { readonly written: string; readonly reading: Reading }[];
  }[];
}

/** Some rows, before and after mapping. It reads the source and nothing else. */
export async function previewDataset(
  connection: Connection,
  written: DatasetDefinition,
  options: PreviewOptions,
): Promise<PreviewedRow[]> {
  const dataset = await settleDataset(connection, written);
  const { source, mapper, columns } = await bindMapping(connection, dataset, options.rowFilter);
  const rows =
    options.id === undefined
      ? await firstRows(connection, source, options.rows)
      : await rowsWithId(connection, source, dataset, options.id);

  const previewed: PreviewedRow[] = [];
  for (const row of rows) {
    const { records, fault, hidden } = await mapper.mapRow(row);
    previewed.push({
      key: row[0],
      columns: columns.map((name, index) => ({ name, cell: row[index + 1] ?? null })),
      records: records.map((record) => previewRecord(dataset, record)),
      fault,
      hidden,
    });
  }
  return previewed;
}

async function firstRows(connection: Connection, source: Source, count: number): Promise<SourceRow[]> {
  // Without an index on the key, sorting would read a whole view for the sake of a few rows.
  const isIndexed = source.kind === 'table' || source.kind === 'partitioned';
  const order = isIndexed
    ? `ORDER BY ${source.keyColumns.map(({ name }) => `previewed.${name}`).join(', ')}`
    : '';
  return select(connection, source, `WHERE ${keyText(source)} IS NOT NULL ${order} LIMIT $1`, count);
}

async function rowsWithId(
  connection: Connection,
  source: Source,
  dataset: DatasetDefinition,
  id: string,
): Promise<SourceRow[]> {
  const keys =
    dataset.parts !== undefined && id.includes('#') ? [id, id.slice(0, id.lastIndexOf('#'))] : [id];
  for (const key of keys) {
    const rows = await select(connection, source, `WHERE ${keyIs(source, '$1::text')}`, key).catch(
      (error: unknown) => {
        if (systemCodeOf(error)?.startsWith(DATA_EXCEPTION) === true) {
          return [];
        }
        throw error;
      },
    );
    if (rows.length > 0) {
      return rows;
    }
  }
  const form = source.keyColumns.length > 1 ? ', as a JSON list of texts without spaces: ["12","A"]' : '';
  throw badInput(`--id: no row of ${source.table} has the key ${id}. Write it as preview shows it${form}.`);
}

async function select(
  connection: Connection,
  source: Source,
  ending: string,
  value: unknown,
): Promise<SourceRow[]> {
  const { rows } = await connection.query<SourceRow>({
    text: `SELECT ${keyText(source)}, ${source.cells} FROM ${source.table} AS previewed ${ending}`,
    values: [value],
    rowMode: 'array',
  });
  return rows;
}

function previewRecord(dataset: DatasetDefinition, { key, part, texts }: MappedRecord): PreviewedRecord {
  const attributes = dataset.attributes.map((attribute, number) => ({
    name: attribute.name,
    values: (texts[number] ?? []).map((written) => ({
      written,
      reading: normalise(attribute, written, attribute.dateOrder),
    })),
  }));
  const shown = attributes.map(({ name, values }): [string, string[]] => [
    name,
    values.filter(({ reading }) => reading.kind === 'value').map(({ written }) => written),
  ]);
  return {
    id: part === undefined ? key : `${key}#${part}`,
    label: dataset.label === undefined ? undefined : formatLabel(dataset.label, Object.fromEntries(shown)),
    attributes,
  };
}
