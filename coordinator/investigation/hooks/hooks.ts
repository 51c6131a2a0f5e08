import { problemWithFilter } from '../../../core/filters/filter.js';
import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import { type Database, onlyRow, type Pool, withTransaction } from '../../../core/runtime/postgres.js';
import { type CreatedHook, type Hook, type NewHook, USUAL_TIMEOUT_MS } from '../../api/schemas/hooks.js';
import type { Page, PageQuery } from '../../api/schemas/shapes.js';
import { problemWithReceiver } from '../../service/web-address.js';
import { actorSql } from '../../store/actor.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { newSigningKey, secretOf } from './webhook.js';

/** Each may hold a connection to its receiver, and adds a row to every change. */
export const MOST_HOOKS = 50;

type Row = Omit<Hook, 'createdAt'> & { readonly number: string; readonly createdAt: Date };

const SELECT = `
  SELECT hooks.id, hooks.number, hooks.name, event, enabled, url, timeout_ms AS "timeoutMs",
    refuse_if AS "refuseIf", reason, hooks.created_at AS "createdAt",
    ${actorSql('hooks.owner')} AS by,
    (SELECT count(*) FROM coordinator.deliveries WHERE hook = hooks.id AND state = 'pending')::int AS pending,
    (SELECT count(*) FROM coordinator.deliveries WHERE hook = hooks.id AND state = 'failed')::int AS failed
  FROM coordinator.hooks`;

export async function createHook(pool: Pool, owner: string, hook: NewHook): Promise<CreatedHook> {
  const problem = hook.url === undefined ? problemAsFilter(hook) : problemAsWebhook(hook, hook.url);
  if (problem !== undefined) {
    throw badInput(problem);
  }
  const key = hook.url === undefined ? undefined : newSigningKey();
  const texts = [hook.name, hook.event, hook.url && new URL(hook.url).href, hook.refuseIf, hook.reason];

  return withTransaction(pool, async (connection) => {
    // It conflicts with itself, so that the count holds, and not with a change that is being announced.
    await connection.query('LOCK coordinator.hooks IN SHARE ROW EXCLUSIVE MODE');
    const { rows: others } = await connection.query<{ name: string }>('SELECT name FROM coordinator.hooks');
    if (others.some(({ name }) => name === hook.name)) {
      throw new MatchtreeError('refused', `There is already a hook "${hook.name}". Choose another name.`);
    }
    if (others.length >= MOST_HOOKS) {
      throw new MatchtreeError('refused', `There are ${MOST_HOOKS} hooks, which is the limit. Delete one.`);
    }
    const { id } = await onlyRow<{ id: string }>(
      connection,
      `INSERT INTO coordinator.hooks (name, event, url, refuse_if, reason, signing_key, timeout_ms, owner)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING id`,
      [...texts, key, key && (hook.timeoutMs ?? USUAL_TIMEOUT_MS), owner],
    );
    const row = await onlyRow<Row>(connection, `${SELECT} WHERE hooks.id = $1`, [id]);
    return { hook: hookOf(row), secret: key === undefined ? null : secretOf(key) };
  });
}

export async function listHooks(database: Database, query: PageQuery): Promise<Page<Hook>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<Row>(
    `${SELECT} WHERE $1::bigint IS NULL OR hooks.number < $1 ORDER BY hooks.number DESC LIMIT $2`,
    [paging.after, paging.limit],
  );
  return pageOf(rows, paging, hookOf);
}

export async function readHook(database: Database, id: string): Promise<Hook | undefined> {
  const { rows } = await database.query<Row>(`${SELECT} WHERE hooks.id = $1`, [id]);
  return rows.map(hookOf)[0];
}

export async function enableHook(
  database: Database,
  id: string,
  enabled: boolean,
): Promise<Hook | undefined> {
  await database.query('UPDATE coordinator.hooks SET enabled = $2 WHERE id = $1', [id, enabled]);
  return readHook(database, id);
}

/** Its deliveries go with it. Gives its id, if it existed. */
export async function deleteHook(database: Database, id: string): Promise<string | undefined> {
  const { rowCount } = await database.query('DELETE FROM coordinator.hooks WHERE id = $1', [id]);
  return rowCount === 0 ? undefined : id;
}

function problemAsWebhook({ refuseIf, reason }: NewHook, url: string): string | undefined {
  if (refuseIf !== undefined || reason !== undefined) {
    return 'A hook with a "url" has no "refuseIf" or "reason". Make one hook for each.';
  }
  const problem = problemWithReceiver(url);
  return problem && `"url": ${problem}`;
}

function problemAsFilter({ event, refuseIf, reason = '', timeoutMs }: NewHook): string | undefined {
  if (event !== 'before-merge') {
    return `A hook for "${event}" is a webhook, since only "before-merge" can refuse. Give its "url".`;
  }
  if (refuseIf === undefined) {
    return 'The hook has nothing to ask. Give a "url", or "refuseIf" and "reason".';
  }
  if (reason.trim() === '') {
    return '"reason" is missing. Say what a user whose merge is refused should be told.';
  }
  if (timeoutMs !== undefined) {
    return '"timeoutMs" is for a hook with a "url". Leave it out.';
  }
  const problem = problemWithFilter(refuseIf);
  return problem && `"refuseIf": ${problem}`;
}

function hookOf(row: Row): Hook {
  return { ...row, createdAt: row.createdAt.toISOString() };
}
