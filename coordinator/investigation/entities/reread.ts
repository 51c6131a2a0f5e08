import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { auditName, requirePurpose } from '../../service/answers/ask.js';
import type { Actor } from '../../api/schemas/shapes.js';
import { asFailure } from '../../federation/ask-site.js';
import { type Errand, recallRecords } from '../../federation/known-records.js';
import { type Cost, noCost, type Site } from '../../federation/site.js';
import type { Service } from '../../service/service.js';
import { recordCosts } from '../../store/ledger.js';
import { storable } from '../../store/writes.js';
import { withEntitiesLocked } from './lock.js';
import { regroup } from './regroup.js';
import type { SeenEntity } from './sight.js';
import { knownSource, readSources, saveSources, type SeenSource, type StoredSource } from './sources.js';

const DEADLINE_MS = 10_000;

const NOT_JOINED = 'This coordinator has left the site. An administrator can add its card again.';
const NEVER_REVEALED = 'The site has no note of revealing this record to us. Find it with an enquiry again.';

type Reread = SeenSource | { readonly id: string; readonly failure: string };

/** Asks the sites for an entity's records as they are now. One that cannot be read keeps its values, and says why. */
export async function reread(
  service: Service,
  user: Actor,
  entity: SeenEntity,
  purpose: string,
): Promise<void> {
  const { federation, pool } = service;
  const records = entity.sources.filter(({ site }) => site !== null);
  const groups = Array.from(
    groupBy(records, ({ site, dataset }) => JSON.stringify([site, dataset])).values(),
    (sources) => ({ sources, site: federation.find(at(sources, 0).site ?? '') }),
  );
  requirePurpose([...new Set(groups.flatMap(({ site }) => site ?? []))], purpose);

  const asking = { purpose, investigator: auditName(user), deadline: Date.now() + DEADLINE_MS };
  const outcomes = await Promise.all(
    groups.map(async ({ site, sources }): Promise<Reread[]> => {
      if (site === undefined) {
        return sources.map(({ id }) => ({ id, failure: NOT_JOINED }));
      }
      const cost = noCost();
      const errand = { ...asking, dataset: at(sources, 0).dataset ?? '' };
      const read = await recall(site, errand, sources, cost).catch((error: unknown) =>
        sources.map(({ id }) => ({ id, failure: asFailure(error).message })),
      );
      const incomplete = read.filter((one) => 'failure' in one).length;
      await recordCosts(pool, [
        { ...cost, site: site.name, user: user.id, enquiries: sources.length, incomplete },
      ]);
      return read;
    }),
  );

  await withEntitiesLocked(pool, async (connection) => {
    const ids = records.map(({ id }) => id);
    // One that was erased meanwhile must not come back.
    const left = new Set((await readSources(connection, ids)).map(({ id }) => id));
    const kept = outcomes.flat().filter(({ id }) => left.has(id));
    const failed = kept.filter((one) => 'failure' in one);
    await saveSources(
      connection,
      kept.filter((one) => 'state' in one),
    );
    await connection.query(
      `UPDATE coordinator.sources SET problem = failed.problem
       FROM unnest($1::uuid[], $2::text[]) AS failed (id, problem) WHERE sources.id = failed.id`,
      [failed.map(({ id }) => id), failed.map(({ failure }) => storable(failure))],
    );
    await regroup(connection, ids);
  });
}

async function recall(
  site: Site,
  errand: Errand,
  sources: readonly StoredSource[],
  cost: Cost,
): Promise<Reread[]> {
  const readAt = new Date().toJSON();
  const gone = (source: StoredSource): Reread => ({ ...source, state: 'gone', reading: null, readAt });
  const { datasets } = await site.describe(errand.deadline, cost);
  const dataset = datasets.find(({ name }) => name === errand.dataset);
  if (dataset === undefined) {
    return sources.map(gone);
  }
  const ids = sources.map(({ record }) => record ?? '');
  const recalled = await recallRecords(site, errand, ids, cost);
  return sources.map((source, index) => {
    const answer = at(recalled, index);
    switch (answer.kind) {
      case 'present':
        return knownSource({
          site: site.name,
          dataset,
          record: answer.record,
          purpose: errand.purpose,
          readAt,
        });
      case 'gone':
        return gone(source);
      case 'never-revealed':
        return { id: source.id, failure: NEVER_REVEALED };
    }
  });
}
