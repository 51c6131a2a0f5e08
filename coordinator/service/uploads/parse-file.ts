import { appendFileSync, createReadStream } from 'node:fs';
import { formatCount } from '../../../core/format/numbers.js';
import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import { spoolBytes } from '../../../core/tables/bytes/byte-source.js';
import { openTableIn } from '../../../core/tables/open-table.js';
import { valuesIn } from '../../../core/tables/table.js';
import type { Parsed, ParseRequest } from './reader-messages.js';

const STANDARD_INPUT = 0;
const STANDARD_OUTPUT = 1;

/** The coordinator works through a chunk without yielding, so this bounds how long others wait. */
const CHUNK_ROWS = 500;
const SAMPLE_ROWS = 10;
const SAMPLED_LENGTH = 200;

/** Reads the file to its end, so that a fault on its last line is found now. */
export async function parseFile({ id, name, options, mostParsedBytes }: ParseRequest): Promise<Parsed> {
  const bytes = await spoolBytes(name, createReadStream('', { fd: STANDARD_INPUT, start: 0 }));
  const table = await openTableIn(bytes, options);

  const sample: string[][] = [];
  const counts = { rows: 0, chunks: 0 };
  let written = 0;
  for await (const rows of table.rows()) {
    sample.push(...rows.slice(0, SAMPLE_ROWS - sample.length).map(({ cells }) => cells.map(shown)));
    counts.rows += rows.length;
    for (let start = 0; start < rows.length; start += CHUNK_ROWS) {
      // JSON has escaped every control character, which leaves COPY only the backslash.
      const json = JSON.stringify(rows.slice(start, start + CHUNK_ROWS)).replaceAll('\\', '\\\\');
      const line = Buffer.from(`${id}\t${counts.chunks++}\t${json}\n`);
      written += line.length;
      if (written > mostParsedBytes) {
        throw new MatchtreeError(
          'limit',
          `${name}: its rows take more than ${formatCount(mostParsedBytes)} bytes once they are unpacked.`,
        );
      }
      appendFileSync(STANDARD_OUTPUT, line);
    }
  }
  if (counts.rows === 0) {
    throw badInput(`${name}: the file has no rows under its header. Export it again with its records.`);
  }
  // A request could not name a column with a NUL in it.
  const columns = table.columns.map((column) => column.replaceAll('\0', '\uFFFD'));
  return { ...counts, columns, sample, notices: [...table.notices] };
}

function shown(cell: string): string {
  const text = valuesIn(cell).join('; ');
  return text.length > SAMPLED_LENGTH ? `${text.slice(0, SAMPLED_LENGTH)}…` : text;
}
