// A finished training shows some pairs on which the old and the new model differ, with the values of both sides.
import type { Connection } from '../../../core/runtime/postgres.js';
import { readChunks } from '../../../core/runtime/postgres-bulk.js';
import type { Difference, TrainingResult } from '../../api/schemas/trainings.js';

const TRAININGS_PER_CHUNK = 20;

/** Drops those pairs whose review has expired or been erased, and any others that are chosen. Gives how many. */
export async function dropTrainingPairs(
  connection: Connection,
  isChosen: (pair: Difference) => boolean = () => false,
): Promise<number> {
  const query = `SELECT id, result FROM coordinator.trainings WHERE strpos(result::text, '"differences":[{') > 0`;
  let dropped = 0;
  for await (const rows of readChunks<[string, TrainingResult]>(connection, query, TRAININGS_PER_CHUNK)) {
    for (const [id, result] of rows) {
      const { differences } = result.comparison;
      const whole = await reviewsWithValues(connection, differences);
      const kept = differences.filter(
        (pair) => (pair.review === null || whole.has(pair.review)) && !isChosen(pair),
      );
      if (kept.length < differences.length) {
        dropped += differences.length - kept.length;
        await connection.query('UPDATE coordinator.trainings SET result = $2 WHERE id = $1', [
          id,
          JSON.stringify({ ...result, comparison: { ...result.comparison, differences: kept } }),
        ]);
      }
    }
  }
  return dropped;
}

async function reviewsWithValues(connection: Connection, pairs: readonly Difference[]): Promise<Set<string>> {
  const { rows } = await connection.query<{ id: string }>(
    'SELECT id FROM coordinator.reviews WHERE id = ANY($1::uuid[]) AND read_at IS NOT NULL',
    [pairs.map(({ review }) => review)],
  );
  return new Set(rows.map(({ id }) => id));
}
