import { MatchtreeError } from '../../../core/runtime/errors.js';
import { createPool, quoteName } from '../../../core/runtime/postgres.js';
import { readChunks } from '../../../core/runtime/postgres-bulk.js';
import type { View } from '../../api/schemas/reporting.js';
import type { CsvRow } from '../../api/schemas/shapes.js';

const ROWS_PER_CHUNK = 1000;

/** Each holds a connection and a snapshot for as long as its client reads. */
export const MOST_EXPORTS = 3;

/** A client that has stopped reading would keep Postgres from vacuuming, so it loses its export. */
const CONNECTION = {
  connections: 1,
  waitMs: 30_000,
  settings: { idle_in_transaction_session_timeout: '120s' },
};

type Row = Readonly<Record<string, string | number | boolean | null>>;

/** Streams whole views, each from one snapshot. It has connections of its own, so a slow client holds up no user. */
export class Exporter {
  private running = 0;

  constructor(private readonly databaseUrl: string) {}

  async *asJsonLines(view: View): AsyncGenerator<string> {
    for await (const rows of this.read(view)) {
      yield rows.map((row) => `${JSON.stringify(row)}\n`).join('');
    }
  }

  /** The header waits for the first rows, so that a failure to begin is an error and not an empty file. */
  async *asTable(view: View): AsyncGenerator<CsvRow[]> {
    let header: CsvRow[] = [view.columns];
    for await (const rows of this.read(view)) {
      yield [...header, ...rows.map(cellsOf)];
      header = [];
    }
    yield header;
  }

  private async *read({ name }: View): AsyncGenerator<Row[]> {
    if (this.running >= MOST_EXPORTS) {
      throw new MatchtreeError('limit', `${MOST_EXPORTS} exports are running. Try again when one has ended.`);
    }
    this.running++;
    const pool = createPool(this.databaseUrl, CONNECTION);
    try {
      const connection = await pool.connect();
      try {
        await connection.query('BEGIN READ ONLY');
        const query = `SELECT to_json(own) FROM reporting.${quoteName(name)} AS own`;
        for await (const rows of readChunks<[Row]>(connection, query, ROWS_PER_CHUNK)) {
          yield rows.map(([row]) => row);
        }
      } finally {
        connection.release(true);
      }
    } finally {
      this.running--;
      await pool.end();
    }
  }
}

function cellsOf(row: Row): CsvRow {
  return Object.values(row).map((cell) => (typeof cell === 'boolean' ? String(cell) : cell));
}
