import { randomUUID } from 'node:crypto';
import { type Connection, withTransaction } from '../../../core/runtime/postgres.js';
import type { Match } from '../../api/schemas/matches.js';
import type { Settings } from '../../api/schemas/settings.js';
import { recordUsage } from '../../service/answers/pace.js';
import type { Service } from '../../service/service.js';
import { recordCosts } from '../../store/ledger.js';
import { reviewsWrite } from '../../store/review-queue.js';
import { storable, writeTogether } from '../../store/writes.js';
import { announce } from '../hooks/announce.js';
import { proposalsWrites } from '../merges/proposals.js';
import { compareMatches, type Difference, type Remembered, sightingOf } from './compare-matches.js';
import type { BatchReport, Run } from './run-batch.js';
import { nextDue, RETRY_SECONDS } from './schedule.js';

interface Advance {
  readonly run: Run;
  readonly matches: readonly Remembered[];
  readonly differences: readonly Difference[];
}

interface NewHit extends Difference {
  readonly id: string;
  readonly run: Run;
}

/** `kept` counts the runs that were not overtaken, and `hits` has the ids of theirs. */
export interface Committed {
  readonly kept: number;
  readonly hits: readonly string[];
}

/**
 * Records a batch, all or nothing: states, hits, their deliveries and reviews, and the cost. Of a run that another
 * has overtaken only the cost is kept, since the site was asked and has disclosed as much.
 */
export async function commitRuns(
  { pool, shared }: Service,
  site: string,
  { runs, spendings }: Pick<BatchReport, 'runs' | 'spendings'>,
  standing: boolean,
): Promise<Committed> {
  const settings = await shared.recent();
  return withTransaction(pool, async (connection) => {
    const states = await lockStates(connection, site, runs);
    const advances = runs.flatMap((run) => {
      const before = states.get(run.post.watch);
      return before === undefined ? [] : advance(run, before);
    });
    await saveStates(connection, site, advances);
    const hits = await withoutRejected(
      connection,
      advances.flatMap(({ run, differences }) =>
        differences.map((one) => ({ ...one, run, id: randomUUID() })),
      ),
    );
    if (hits.length > 0) {
      await saveHits(connection, site, hits);
      await passOn(connection, settings, hits);
    }

    await recordCosts(connection, spendings);
    if (standing) {
      const enquiries = spendings.reduce((sum, spending) => sum + spending.enquiries, 0);
      const matches = runs.flatMap(({ found }) => found.flatMap((one) => one.matches));
      await recordUsage(connection, site, {
        enquiries,
        reveals: matches.filter((one) => !one.withheld).length,
      });
    }
    return { kept: advances.length, hits: hits.map(({ id }) => id) };
  });
}

/** By watch: the states that are still those from which the runs started. */
async function lockStates(
  connection: Connection,
  site: string,
  runs: readonly Run[],
): Promise<Map<string, Remembered[]>> {
  // A watch before its sites, as when it is changed or deleted.
  const { rows: watches } = await connection.query<{ id: string }>(
    `SELECT id FROM coordinator.watches WHERE id = ANY ($1) AND mode <> 'off' ORDER BY id FOR SHARE`,
    [runs.map(({ post }) => post.watch)],
  );
  const { rows } = await connection.query<{ watch: string; runs: number; matches: Remembered[] }>(
    `SELECT watch, runs, matches FROM coordinator.watch_sites WHERE site = $1 AND watch = ANY ($2)
     ORDER BY watch FOR UPDATE`,
    [site, watches.map(({ id }) => id)],
  );
  const started = new Map(runs.map(({ post }) => [post.watch, post.runs]));
  const current = rows.filter((row) => started.get(row.watch) === row.runs);
  return new Map(current.map(({ watch, matches }) => [watch, matches]));
}

function advance(run: Run, before: readonly Remembered[]): Advance {
  const { post, found, isComplete } = run;
  const now = found.flatMap(({ dataset, matches }) =>
    matches.map((match) => sightingOf(post.watch, post.site, dataset, match)),
  );
  // A dataset that did not answer may still hold what it held.
  const isAnswered = (old: Remembered): boolean =>
    isComplete || found.some(({ dataset }) => dataset === old.dataset);
  return {
    run,
    matches: [...now.map(({ remembered }) => remembered), ...before.filter((old) => !isAnswered(old))],
    differences: compareMatches(before.filter(isAnswered), now),
  };
}

async function saveStates(connection: Connection, site: string, advances: readonly Advance[]): Promise<void> {
  await connection.query(
    `UPDATE coordinator.watch_sites s
     SET runs = runs + 1, matches = run.matches, basis = run.basis, is_complete = run.is_complete,
       reason = run.reason, obstacle = NULL, asked_at = run.moment,
       checked_at = CASE WHEN run.is_complete THEN run.moment ELSE checked_at END,
       due_at = ${nextDue(`CASE WHEN run.basis IS NULL AND NOT run.is_complete THEN ${RETRY_SECONDS} END`)}
     FROM unnest($2::uuid[], $3::json[], $4::text[], $5::boolean[], $6::text[], $7::timestamptz[])
         AS run (watch, matches, basis, is_complete, reason, moment)
       JOIN coordinator.watches w ON w.id = run.watch
     WHERE s.watch = run.watch AND s.site = $1`,
    [
      site,
      advances.map(({ run }) => run.post.watch),
      advances.map(({ matches }) => JSON.stringify(matches)),
      advances.map(({ run }) => run.basis),
      advances.map(({ run }) => run.isComplete),
      advances.map(({ run }) => run.reason && storable(run.reason)),
      advances.map(({ run }) => run.moment),
    ],
  );
}

async function withoutRejected(connection: Connection, hits: readonly NewHit[]): Promise<readonly NewHit[]> {
  if (hits.length === 0) {
    return hits;
  }
  const { rows } = await connection.query<{ id: string }>(
    `SELECT id FROM unnest($1::uuid[], $2::text[], $3::text[]) AS hit (id, description, record)
     WHERE EXISTS (SELECT FROM coordinator.rejections
       WHERE (low, high) IN ((description, record), (record, description)))`,
    [
      hits.map(({ id }) => id),
      hits.map(({ run }) => run.post.description.key),
      hits.map(({ remembered }) => remembered.key),
    ],
  );
  const rejected = new Set(rows.map(({ id }) => id));
  return hits.filter(({ id }) => !rejected.has(id));
}

async function saveHits(connection: Connection, site: string, hits: readonly NewHit[]): Promise<void> {
  const rows = hits.map(({ id, run: { post }, remembered, kind, changed, was }) => ({
    ...{ id, kind, was, watch: post.watch, owner: post.investigator.id },
    dataset: storable(remembered.dataset),
    record: remembered.id && storable(remembered.id),
    record_key: remembered.key,
    changed: changed.map(storable),
  }));
  // The values go apart, since Postgres refuses a NUL in JSON that it has to take to pieces.
  await connection.query(
    `INSERT INTO coordinator.hits (site, id, watch, owner, kind, dataset, record, record_key, changed, was, match)
     SELECT $1, id, watch, owner, kind, dataset, record, record_key, changed, was, matches.match
     FROM json_populate_recordset(NULL::coordinator.hits, $2) WITH ORDINALITY AS hit
       JOIN unnest($3::json[]) WITH ORDINALITY AS matches (match, ordinality) USING (ordinality)
     ORDER BY ordinality`,
    [site, JSON.stringify(rows), hits.map(({ match }) => match && JSON.stringify(match))],
  );
  await announce(
    connection,
    hits.map(({ id: hit, kind, run: { post }, remembered: { dataset, id: record } }) => ({
      event: 'hit',
      ...{ hit, kind, site, dataset, record, watch: post.watch, investigator: post.investigator.username },
    })),
  );
}

/** To the review queue and the merge rules, as an enquiry's matches go. */
async function passOn(connection: Connection, settings: Settings, hits: readonly NewHit[]): Promise<void> {
  const reported = new Set(hits.map(({ match }) => match));
  for (const { post, found: all } of new Set(hits.map(({ run }) => run))) {
    const { investigator, purpose, entity, enquiry } = post;
    const origin = { owner: investigator.id, purpose, entity, enquiry };
    const found = all.map((one) => ({ ...one, matches: one.matches.filter((match) => reported.has(match)) }));
    // A rule is shown the whole answer, since a record that matched before is a rival too.
    const isChosen = (match: Match): boolean => reported.has(match) && match.decision === 'match';
    await writeTogether(connection, [
      reviewsWrite(origin, found),
      ...proposalsWrites(settings, origin, all, isChosen),
    ]);
  }
}
