import { wordsIn } from '../../../core/filters/text-tests.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Connection, Database } from '../../../core/runtime/postgres.js';
import type { Erasure, ErasureRequest } from '../../api/schemas/erasures.js';
import type { Actor, Page, PageQuery } from '../../api/schemas/shapes.js';
import type { Service } from '../../service/service.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { eraseKeys, eraseSources } from '../entities/forget.js';
import { withEntitiesLocked } from '../entities/lock.js';
import { eraseFromDeliveries } from '../hooks/forget.js';
import { eraseFromTexts } from '../text/forget.js';
import { eraseFromWatches } from '../watches/forget.js';
import { eraseFromEnquiries, eraseFromJobs, eraseReviews } from './erase-answers.js';
import { eraseNotes, eraseRelations, eraseUploads } from './erase-writing.js';
import { lockForgetting } from './forgetting.js';
import { type Identified, identify } from './identify.js';
import { textsOf } from './saved-rows.js';
import { mentionsSubject } from './subject.js';
import { dropTrainingPairs } from './training-pairs.js';

type Step = (connection: Connection, subject: Identified) => Promise<Record<string, number>>;

/** Jobs come before reviews, which is the order in which a job's worker takes its locks. */
const STEPS: readonly Step[] = [
  eraseFromJobs,
  eraseNotes,
  eraseFromEnquiries,
  eraseReviews,
  eraseFromTrainings,
  eraseFromEntities,
  eraseRelations,
  eraseUploads,
  eraseFromWatches,
  eraseFromTexts,
  eraseFromDeliveries,
];

/** All or nothing. A dry run does the same work and rolls it back, so its counts are those of the real thing. */
export function erase({ pool, federation }: Service, by: Actor, request: ErasureRequest): Promise<Erasure> {
  const { note = '', dryRun = false } = request;
  check(request);
  const records = request.records?.map((one) => ({
    ...one,
    site: federation.find(one.site)?.name ?? one.site,
  }));

  return withEntitiesLocked(pool, async (connection) => {
    await lockForgetting(connection);
    await connection.query('SAVEPOINT untouched');
    const subject = await identify(connection, { ...request, ...(records && { records }) });
    const erased: Record<string, number> = {};
    for (const step of STEPS) {
      for (const [kind, count] of Object.entries(await step(connection, subject))) {
        erased[kind] = (erased[kind] ?? 0) + count;
      }
    }
    const createdAt = new Date().toJSON();
    await (dryRun
      ? connection.query('ROLLBACK TO untouched')
      : connection.query(
          'INSERT INTO coordinator.erasures (owner, note, erased, created_at) VALUES ($1, $2, $3, $4)',
          [by.id, note, JSON.stringify(erased), createdAt],
        ));
    return { createdAt, by, note, dryRun, erased };
  });
}

/** Newest first. */
export async function listErasures(database: Database, query: PageQuery): Promise<Page<Erasure>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<
    Pick<Erasure, 'by' | 'note' | 'erased'> & { number: string; at: Date }
  >(
    `SELECT e.number, e.created_at AS at, ${actorSql('e.owner')} AS by, note, erased FROM coordinator.erasures AS e
     WHERE $1::bigint IS NULL OR e.number < $1 ORDER BY e.number DESC LIMIT $2`,
    [paging.after, paging.limit],
  );
  return pageOf(rows, paging, ({ at, by, note, erased }) => ({
    createdAt: at.toJSON(),
    ...{ by, note, dryRun: false, erased },
  }));
}

function check({ entity, records, words, note = '' }: ErasureRequest): void {
  if (entity === undefined && records === undefined && words === undefined) {
    throw badInput('The request names no subject. Give "entity", "records" or "words".');
  }
  const blank = words?.findIndex((text) => wordsIn(text).length === 0) ?? -1;
  if (blank !== -1) {
    throw badInput(
      `In the body, "words.${blank}" has no letter or digit. Give a name, a number or an address.`,
    );
  }
  if (mentionsSubject({ words: words ?? [] }, note)) {
    throw badInput(
      'The "note" names the subject, and it is kept. Give the reference of the request instead.',
    );
  }
}

async function eraseFromEntities(
  connection: Connection,
  { keys }: Identified,
): Promise<Record<string, number>> {
  const rejections = await eraseKeys(connection, keys);
  const { rows } = await connection.query<{ id: string }>(
    'SELECT id FROM coordinator.sources WHERE key = ANY($1)',
    [keys],
  );
  const ids = rows.map(({ id }) => id);
  return { ...(await eraseSources(connection, ids)), rejections };
}

async function eraseFromTrainings(
  connection: Connection,
  subject: Identified,
): Promise<Record<string, number>> {
  const trainingPairs = await dropTrainingPairs(connection, ({ left, right }) =>
    [left, right].some((values) => mentionsSubject(subject, textsOf(values))),
  );
  return { trainingPairs };
}
