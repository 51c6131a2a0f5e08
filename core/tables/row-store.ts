import type { ByteSource } from './bytes/byte-source.js';
import { Spool } from './bytes/spool.js';
import { charactersIn, isBlankRow } from './delimited/raw-rows.js';
import { assertExpansion, assertRowSize } from './limits.js';
import type { TableRow } from './table.js';

/** A chunk ends at whichever comes first. Both keep it small enough for its rows to die young. */
const CHUNK_ROWS = 500;
const CHUNK_CHARACTERS = 64 * 1024;

/** Parsed rows, kept on disk: a run reads its tables several times, and parsing is the costly part. */
export class RowStore {
  private readonly spool: Spool;
  private readonly chunkSizes: number[] = [];
  private pending: TableRow[] = [];
  private pendingCharacters = 0;

  constructor(private readonly source: ByteSource) {
    this.spool = new Spool(source.path);
  }

  /** Runs the parser that calls `add`. */
  async fill(parse: () => Promise<void>): Promise<void> {
    await this.spool.fill(async () => {
      await parse();
      this.flush();
    });
  }

  async *chunks(): AsyncGenerator<readonly TableRow[]> {
    let position = 0;
    for (const size of this.chunkSizes) {
      // These bytes were written by `flush`, to a file that nothing else can open.
      // eslint-disable-next-line @typescript-eslint/no-unsafe-assignment
      const rows: TableRow[] = JSON.parse((await this.spool.read(position, size)).toString());
      yield rows;
      position += size;
    }
  }

  /** Blank rows are not kept. */
  add(row: TableRow): void {
    if (isBlankRow(row)) {
      return;
    }
    const characters = charactersIn(row);
    assertRowSize(this.source.path, row.line, characters);

    this.pending.push(row);
    this.pendingCharacters += characters;
    if (this.pending.length === CHUNK_ROWS || this.pendingCharacters >= CHUNK_CHARACTERS) {
      this.flush();
    }
  }

  private flush(): void {
    if (this.pending.length === 0) {
      return;
    }
    const bytes = Buffer.from(JSON.stringify(this.pending));
    // A dictionary lets a few bytes stand for a long value in every row.
    assertExpansion(this.source.path, this.source.storedSize, this.spool.size + bytes.length);

    this.spool.append(bytes);
    this.chunkSizes.push(bytes.length);
    this.pending = [];
    this.pendingCharacters = 0;
  }
}
