import type { Database } from '../../core/runtime/postgres.js';
import type { Review } from '../api/schemas/reviews.js';
import type { CsvRow, Values } from '../api/schemas/shapes.js';
import { decidedNumbers, numberedReviews } from './reviews.js';

const REVIEWS_PER_CHUNK = 500;

/** None begins with "left_" or "right_", so none can be taken for an attribute. */
const PROVENANCE: Readonly<Record<string, (review: Review) => CsvRow[number]>> = {
  review: ({ id }) => id,
  entity: ({ entity }) => entity,
  site: ({ site }) => site,
  dataset: ({ dataset }) => dataset,
  record: ({ match }) => match.id,
  model: ({ model }) => model.name,
  model_version: ({ model }) => model.version,
  probability: ({ match }) => match.probability,
  investigator: ({ investigator }) => investigator.username,
  decided_by: ({ decidedBy }) => decidedBy?.username ?? null,
  decided_at: ({ decidedAt }) => decidedAt,
  note: ({ note }) => note,
};

/** The decided pairs as a table, header first. The enquiry is on the left, and the site's record on the right. */
export async function* labelTable(database: Database, entity: string | undefined): AsyncGenerator<CsvRow[]> {
  // Both passes read the same pairs, whose values never change but by expiring, so no value can lack its column.
  const numbers = await decidedNumbers(database, entity);
  const attributes = await attributesIn(inChunks(database, numbers));
  const sides = ['left', 'right'].flatMap((side) => attributes.map((name) => `${side}_${name}`));
  yield [[...sides, 'label', ...Object.keys(PROVENANCE)]];

  for await (const reviews of inChunks(database, numbers)) {
    const stillLabels = reviews.filter(({ verdict, match }) => verdict !== 'open' && match.expired !== true);
    yield stillLabels.map((review) => [
      ...cellsOf(review.values, attributes),
      ...cellsOf(review.match.record, attributes),
      review.verdict === 'confirmed' ? 1 : 0,
      ...Object.values(PROVENANCE).map((read) => read(review)),
    ]);
  }
}

async function* inChunks(database: Database, numbers: readonly string[]): AsyncGenerator<Review[]> {
  for (let start = 0; start < numbers.length; start += REVIEWS_PER_CHUNK) {
    yield await numberedReviews(database, numbers.slice(start, start + REVIEWS_PER_CHUNK));
  }
}

/** Postgres cannot list the keys of a JSON value that has a NUL character anywhere in it. */
async function attributesIn(chunks: AsyncIterable<Review[]>): Promise<string[]> {
  const names = new Set<string>();
  for await (const reviews of chunks) {
    for (const { values, match } of reviews) {
      Object.keys({ ...match.record, ...values }).forEach((name) => names.add(name));
    }
  }
  return [...names];
}

/** Several values become a JSON list, since any separator might be part of a value. */
function cellsOf(record: Values | null, attributes: readonly string[]): string[] {
  const byName = new Map(Object.entries(record ?? {}));
  return attributes.map((name) => {
    const values = byName.get(name) ?? [];
    return values.length > 1 ? JSON.stringify(values) : (values[0] ?? '');
  });
}
