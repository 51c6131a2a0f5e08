import { range } from '../../../core/collections/range.js';
import type { Random } from '../../../core/synthetic/random.js';
import type { SurveyedFile } from '../../link/columns/survey.js';
import type { Side } from '../../model/column-source.js';
import type { Pair } from '../supervised/examples.js';
import { likelyRivals, type RowStream, type Values } from './rivals.js';
import { drawn } from './split.js';

/** So many enquiries train in a few minutes. */
export const USUAL_SAMPLE = 10_000;

/** RIGHT keeps this many rows for each enquiry that LEFT may keep. */
export const ROWS_AN_ENQUIRY = 5;

const MOST_RIVALS = 20;

/** Of the room in RIGHT. The rest is drawn at random, so that word frequencies stay near the file's. */
const RIVALS_SHARE = 0.8;

/**
 * The rows to keep of files that are too large, or undefined if they are not. Labelled enquiries come first,
 * and one that is kept keeps every row that it is paired with. Then come the rows most like those enquiries.
 */
export async function downSample(
  files: Readonly<Record<Side, SurveyedFile>>,
  pairs: readonly Pair[],
  size: number,
  random: Random,
): Promise<Record<Side, Set<number>> | undefined> {
  const rightSize = size * ROWS_AN_ENQUIRY;
  if (files.left.rows <= size && files.right.rows <= rightSize) {
    return undefined;
  }
  const labelled = new Set(drawn([...new Set(pairs.map(({ left }) => left))], size, random));
  const right = new Set(pairs.filter(({ left }) => labelled.has(left)).map((pair) => pair.right));

  if (files.right.rows > rightSize) {
    const enquiries = await valuesAt(files.left, labelled);
    const rivals = await likelyRivals(enquiries, streamOf(files.right), MOST_RIVALS);
    const room = right.size + (rightSize - right.size) * RIVALS_SHARE;
    for (const row of range(0, MOST_RIVALS).flatMap((rank) => rivals.flatMap((own) => own[rank] ?? []))) {
      if (right.size < room) {
        right.add(row);
      }
    }
  }
  return {
    left: filled(labelled, size, files.left.rows, random),
    right: filled(right, rightSize, files.right.rows, random),
  };
}

/** Turns a position in a file into the position among its `kept` rows. */
export function renumbering(kept: ReadonlySet<number>): (position: number) => number {
  const ascending = [...kept].sort((left, right) => left - right);
  const positions = new Map(ascending.map((position, index) => [position, index]));
  return (position) => positions.get(position) ?? -1;
}

function filled(kept: ReadonlySet<number>, size: number, rows: number, random: Random): Set<number> {
  const others = range(0, rows).filter((row) => !kept.has(row));
  return new Set([...kept, ...drawn(others, size - kept.size, random)]);
}

function streamOf(file: SurveyedFile): RowStream {
  return async function* () {
    for await (const records of file.records()) {
      yield records.map(({ values }) => values);
    }
  };
}

async function valuesAt(file: SurveyedFile, positions: ReadonlySet<number>): Promise<Values[]> {
  const found: Values[] = [];
  let position = 0;
  for await (const chunk of streamOf(file)()) {
    found.push(...chunk.filter(() => positions.has(position++)));
  }
  return found;
}
