import { MAX_ENQUIRIES_PER_STREAM, MAX_LINKS } from '../../core/protocol/limits.js';
import { malformed } from '../../core/protocol/malformed.js';
import { badInput, MatchtreeError } from '../../core/runtime/errors.js';
import type { Dataset } from '../../proto/generated/matchtree/v1/agent.js';
import {
  countValues,
  type KnownRecord,
  type Link,
  readKnownRecord,
  readLink,
} from './client/known-answers.js';
import type { SiteStream } from './client/site-client.js';
import type { Cost, Site } from './site.js';

export type { KnownRecord, Link };

export type Recalled =
  | { readonly kind: 'present'; readonly record: KnownRecord }
  | { readonly kind: 'gone' }
  | { readonly kind: 'never-revealed' };

export type Followed =
  | {
      readonly kind: 'followed';
      readonly other: Dataset;
      readonly links: readonly Link[];
      readonly withheld: number;
    }
  | { readonly kind: 'gone' }
  | { readonly kind: 'never-revealed' };

/** Who asks about which dataset, and why. */
export interface Errand {
  readonly dataset: string;
  readonly purpose: string;
  readonly investigator: string;
  /** Nobody is at the keyboard. The site must grant `watch`. */
  readonly standing?: boolean | undefined;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
}

/** One answer for each id, from one snapshot. Each id is an enquiry to the site's budgets. */
export async function recallRecords(
  site: Site,
  errand: Errand,
  ids: readonly string[],
  cost: Cost,
): Promise<Recalled[]> {
  if (ids.length > MAX_ENQUIRIES_PER_STREAM) {
    throw badInput(
      `${ids.length} records are to be read again at once, but the most is ${MAX_ENQUIRIES_PER_STREAM}. Ask for fewer.`,
    );
  }
  if (ids.length === 0) {
    return [];
  }
  return withStream(site, errand, cost, ({ stream, dataset }) =>
    Promise.all(
      ids.map(async (id, enquiry): Promise<Recalled> => {
        const answer = await stream.ask(enquiry, { $case: 'recall', value: { id } });
        if (answer?.$case !== 'recalled' || (answer.value.record?.id ?? id) !== id) {
          throw malformed('a recall was answered with something else');
        }
        if (answer.value.record === undefined) {
          return { kind: answer.value.neverRevealed ? 'never-revealed' : 'gone' };
        }
        const record = readKnownRecord(answer.value.record, dataset);
        cost.ledger.disclosed.values += countValues(record.values);
        return { kind: 'present', record };
      }),
    ),
  );
}

/** Every link of one relation that touches a record. It is one enquiry to the site's budgets. */
export function followRelation(
  site: Site,
  errand: Errand,
  relation: string,
  id: string,
  cost: Cost,
): Promise<Followed> {
  return withStream(site, errand, cost, async ({ stream, dataset, description }) => {
    // Asked even if it was not described: the site may have granted it since, and otherwise logs its refusal.
    const answer = await stream.ask(0, { $case: 'follow', value: { relation, id } });
    const described = dataset.relations.find(({ name }) => name === relation);
    const other = description.datasets.find(({ name }) => name === described?.dataset);
    if (answer?.$case !== 'followed') {
      throw malformed('a follow was answered with something else');
    }
    if (described === undefined || other === undefined) {
      throw new MatchtreeError('refused', 'The site followed a relation that it has not described.');
    }
    const { gone, neverRevealed, withheld } = answer.value;
    if (gone || neverRevealed) {
      return { kind: neverRevealed ? 'never-revealed' : 'gone' };
    }
    if (answer.value.links.length > MAX_LINKS) {
      throw malformed(`a follow was answered with more than ${MAX_LINKS} links`);
    }
    const links = answer.value.links.map((link) => readLink(link, described, other));
    for (const { record, attributes } of links) {
      cost.ledger.disclosed.values += countValues(record.values) + countValues(attributes);
    }
    return { kind: 'followed', other, links, withheld };
  });
}

function withStream<Result>(
  site: Site,
  errand: Errand,
  cost: Cost,
  use: (stream: SiteStream) => Promise<Result>,
): Promise<Result> {
  return site.withClient(errand.deadline, cost, (client) =>
    client.withStream({ ...errand, withTallies: false, ledger: cost.ledger }, use),
  );
}
