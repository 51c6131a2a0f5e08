import { expect } from 'vitest';
import { documentOf } from '../../../coordinator/investigation/entities/document.js';
import { readSources } from '../../../coordinator/investigation/entities/sources.js';
import { termsOf } from '../../../coordinator/investigation/entities/terms.js';

/** Holds all that is derived to the merges, by another method than the product's. */
export async function expectConsistent(pool) {
  const rows = async (text) => (await pool.query(text)).rows;
  const connected = await rows(`
    WITH RECURSIVE held AS (SELECT merge, source FROM coordinator.merge_sources WHERE holds),
      reach AS (
        SELECT source AS start, source FROM held
        UNION
        SELECT start, other.source FROM reach JOIN held USING (source) JOIN held AS other USING (merge))
    SELECT DISTINCT array_agg(source ORDER BY source) AS sources FROM reach GROUP BY start ORDER BY 1`);
  const entities = await rows(`
    SELECT ARRAY(SELECT id FROM coordinator.sources WHERE entity = e.id ORDER BY id) AS sources, document,
      ARRAY(SELECT term FROM coordinator.entity_terms WHERE number = e.number ORDER BY term) AS terms
    FROM coordinator.entities AS e ORDER BY 1`);
  expect(entities.map(({ sources }) => ({ sources }))).toEqual(connected);
  for (const { sources, document, terms } of entities) {
    expect(document).toEqual(documentOf(await readSources(pool, sources)));
    expect(terms).toEqual(termsOf(document).sort(Buffer.compare));
  }
  const faults = await rows(`
    SELECT number FROM coordinator.entity_terms EXCEPT SELECT number FROM coordinator.entities
    UNION ALL
    SELECT r.number FROM coordinator.rejections AS r, coordinator.sources AS one, coordinator.sources AS other
    WHERE one.key = low AND other.key = high AND one.entity = other.entity`);
  expect(faults).toEqual([]);
}
