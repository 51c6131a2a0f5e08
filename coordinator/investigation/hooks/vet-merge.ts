import { randomUUID } from 'node:crypto';
import Type from 'typebox';
import Value from 'typebox/value';
import { compileFilter, parseFilter } from '../../../core/filters/filter.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Actor } from '../../api/schemas/shapes.js';
import { postJson } from '../../service/post-json.js';
import type { Service } from '../../service/service.js';
import { signed, type Webhook, WEBHOOK_COLUMNS } from './webhook.js';

export const MOST_REPLY_BYTES = 65_536;
const MOST_REASON_CHARACTERS = 500;

const Verdict = Type.Object({
  allow: Type.Boolean(),
  reason: Type.Optional(Type.Union([Type.String(), Type.Null()])),
});

type Gate = { readonly id: string; readonly name: string } & (
  { readonly refuseIf: string; readonly reason: string } | ({ readonly refuseIf: null } & Webhook)
);

/** A merge that has yet to be made. */
export interface ProposedMerge {
  readonly kind: 'manual' | 'automatic';
  readonly by: Actor & { readonly role: string };
  readonly rule: string | null;
  readonly purpose: string;
  readonly note: string;
  /** The ids of the entities that it would join. */
  readonly entities: readonly string[];
  /** The entity that it would make, as filters see one. */
  readonly document: Readonly<Record<string, unknown>>;
}

/** Throws a `refused` error, with the reason for the user, if a hook refuses. Says whether there was any to ask. */
export async function vetMerge(service: Service, merge: ProposedMerge): Promise<boolean> {
  const { rows: gates } = await service.pool.query<Gate>(
    `SELECT id, name, refuse_if AS "refuseIf", reason, ${WEBHOOK_COLUMNS}
     FROM coordinator.hooks WHERE event = 'before-merge' AND enabled ORDER BY number`,
  );
  const { kind, by, rule, purpose, note, entities, document } = merge;
  const facts = { kind, by: by.username, role: by.role, rule, purpose, note, entities };

  // Filters go first, so that no value leaves for a merge that they refuse.
  for (const gate of gates) {
    if (gate.refuseIf !== null && compileFilter(parseFilter(gate.refuseIf))({ ...document, merge: facts })) {
      throw refusal(gate, gate.reason);
    }
  }

  const webhooks = gates.filter((gate) => gate.refuseIf === null);
  const answers = await Promise.all(
    webhooks.map((gate) => ask(service, gate, { ...facts, result: document })),
  );
  const first = answers.find((answer) => answer !== undefined);
  if (first !== undefined) {
    throw first;
  }
  return gates.length > 0;
}

/** Gives the refusal, unless the webhook clearly allows the merge. */
async function ask(
  { log }: Service,
  gate: Gate & Webhook,
  data: unknown,
): Promise<MatchtreeError | undefined> {
  const posting = signed(gate, { id: randomUUID(), type: 'before-merge', timestamp: new Date(), data });
  const reply = await postJson({ ...posting, mostReplyBytes: MOST_REPLY_BYTES });
  if (reply.kind === 'answered' && Value.Check(Verdict, reply.body)) {
    return reply.body.allow ? undefined : refusal(gate, legible(reply.body.reason ?? ''));
  }
  const problem = reply.kind === 'failed' ? reply.problem : 'answered with JSON that is not a verdict';
  log.warn({ event: 'hook-failed', hook: gate.id }, `The webhook ${problem}.`);
  return new MatchtreeError(
    'refused',
    `The hook "${gate.name}" ${problem}, so the merge was not made. Try again, and tell an administrator if it goes on.`,
  );
}

function refusal({ name }: Gate, reason: string): MatchtreeError {
  return new MatchtreeError('refused', `The hook "${name}" refused the merge: ${reason}`);
}

function legible(reason: string): string {
  const cut = reason.trim().slice(0, MOST_REASON_CHARACTERS);
  return cut.replace(/[\p{Cc}\p{Cs}]+/gu, ' ').trim() || 'it gave no reason.';
}
