import { at } from '../../core/collections/at.js';
import { isAskable, JOINED } from '../../core/comparators/predicate.js';
import { MatchtreeError, messageOf } from '../../core/runtime/errors.js';
import { inSpan } from '../../core/runtime/telemetry/spans.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import { withJoined } from '../model/joined.js';
import type { SiteCounts } from '../model/matcher.js';
import type { Model } from '../model/model.js';
import type { SessionOptions, SiteClient } from '../federation/client/site-client.js';
import { hasTooLittleEvidence } from '../tree/matching-tree.js';
import { askOf, type Question } from '../tree/question.js';
import type { Findings } from './findings.js';
import { type Bytes, bytesSince, Ledger } from './ledger.js';
import { joiningSession } from './joining-session.js';
import { pickFor } from './picks.js';
import type { Session } from './session.js';
import { STRATEGIES, type StrategyName } from './strategies/strategies.js';
import { type ReadColumns, transfer } from './strategies/transfer.js';

const USUAL_TIMEOUT_MS = 30_000;

export const TOO_LITTLE_EVIDENCE =
  'The enquiry has too little to reach the threshold, even against a record that agreed in everything. Add more attributes.';

export interface EnquiryOptions {
  readonly model: Model;
  readonly strategy?: StrategyName;
  /** Needed only if the site publishes several. */
  readonly dataset?: string;
  /** The attributes wanted of each reported record; all of the entity type's if not given. */
  readonly reveal?: readonly string[];
  readonly purpose?: string;
  readonly investigator?: string;
  /** Nobody is at the keyboard. The site must grant `watch`. */
  readonly standing?: boolean | undefined;
  /** After this long a site counts as incomplete. */
  readonly timeoutMs?: number;
}

/** The snapshot that an answer came from. */
export interface Provenance {
  /** What the site's audit log calls the enquiry. Empty if the answer is incomplete. */
  readonly reference: string;
  /** If the site polls its source: the moment whose rows these are. */
  readonly asOf: Date | undefined;
  /** The enquiry's attributes that the site lacks, or does not let us compare. They count as missing. */
  readonly notCompared: readonly string[];
}

export const NOTHING_FOUND: Findings & Provenance = {
  matches: [],
  path: [],
  reference: '',
  asOf: undefined,
  notCompared: [],
};

export interface SiteFindings extends Findings, Provenance {
  /** No row could have been reported, so finding none says nothing about the site's rows. */
  readonly tooLittleEvidence: boolean;
  readonly counts: SiteCounts;
}

/** One site's part of an answer. An incomplete one has no matches, which must not be read as "no match". */
export interface SiteAnswer extends Findings, Provenance {
  readonly site: string;
  readonly status: 'complete' | 'incomplete';
  readonly reason: string | undefined;
  /** What crossed the site's connection while this enquiry ran, for other enquiries too if they overlapped. */
  readonly bytes: Bytes;
  readonly ledger: Ledger;
}

export interface Answer {
  readonly complete: boolean;
  readonly sites: readonly SiteAnswer[];
}

/** Asks all the sites at once. One that fails or is slow is reported as incomplete, and spoils no other. */
export async function enquire(
  sites: readonly SiteClient[],
  enquiry: NormalisedRecord,
  options: EnquiryOptions,
): Promise<Answer> {
  const answers = await inSpan('enquiry', {}, () =>
    Promise.all(sites.map((site) => enquireAt(site, enquiry, options))),
  );
  return { complete: answers.every(({ status }) => status === 'complete'), sites: answers };
}

async function enquireAt(
  site: SiteClient,
  enquiry: NormalisedRecord,
  options: EnquiryOptions,
): Promise<SiteAnswer> {
  const ledger = new Ledger();
  const before = site.wireBytes;
  const answer = (rest: Omit<SiteAnswer, 'site' | 'bytes' | 'ledger'>): SiteAnswer => ({
    site: site.name,
    ...rest,
    bytes: bytesSince(before, site.wireBytes),
    ledger,
  });
  try {
    const findings = await inSpan('ask site', { attributes: { 'matchtree.site': site.name } }, () =>
      enquireBatch(site, [enquiry], options, ledger),
    );
    return answer(completeAnswer(at(findings, 0)));
  } catch (error) {
    return answer({ ...NOTHING_FOUND, status: 'incomplete', reason: messageOf(error) });
  }
}

export function completeAnswer(findings: SiteFindings): Omit<SiteAnswer, 'site' | 'bytes' | 'ledger'> {
  const { tooLittleEvidence, matches, path, reference, asOf, notCompared } = findings;
  const reason = tooLittleEvidence ? TOO_LITTLE_EVIDENCE : undefined;
  return { status: 'complete', reason, matches, path, reference, asOf, notCompared };
}

/** Answers some enquiries from one snapshot of one site, sharing round trips. It gives all of them, or throws. */
export function enquireBatch(
  site: SiteClient,
  enquiries: readonly NormalisedRecord[],
  options: EnquiryOptions,
  ledger: Ledger,
): Promise<SiteFindings[]> {
  const { model, strategy = 'auto' } = options;
  const reveal = options.reveal ?? model.entity.attributes.map(({ name }) => name);
  return site.withSession(sessionOptions(options, ledger), async (plain) => {
    const session = joiningSession(plain, model.joined ?? []);
    const { questions, read } = await questionsAt(session, model, enquiries, strategy);
    const found = await STRATEGIES[strategy](session, questions, reveal, read);
    const counts = await session.counts();
    const { reference, asOf } = await session.opened();
    return found.map(({ matches, path, tooCommon = false }, index) => {
      ledger.scans += path.some((step) => step.kind === 'fetch' || (step.kind === 'select' && step.scanned))
        ? 1
        : 0;
      return {
        matches,
        path,
        counts,
        reference: Buffer.from(reference).toString('hex'),
        asOf: asOf === undefined ? undefined : new Date(asOf),
        notCompared: [...at(enquiries, index).keys()].filter((name) => !session.attributes.has(name)),
        tooLittleEvidence:
          tooCommon || (matches.length === 0 && hasTooLittleEvidence(at(questions, index), counts)),
      };
    });
  });
}

/** What to ask of a site, and what the model's blocker had to read of it first. */
export async function questionsAt(
  session: Session & { readonly readable: ReadonlySet<string> },
  model: Model,
  enquiries: readonly NormalisedRecord[],
  strategy: StrategyName,
): Promise<{ questions: Question[]; read: ReadColumns | undefined }> {
  const parts = model.joined?.filter((part) => session.attributes.has(part)) ?? [];
  const ask = (enquiry: NormalisedRecord): Question =>
    askOf(model, withJoined(enquiry, parts), session.attributes, session.origin);
  const questions = enquiries.map(ask);
  requireReadable(questions, strategy, session.readable, parts);
  const picked = await pickFor(session, model, enquiries);
  return { questions: picked?.enquiries.map(ask) ?? questions, read: picked?.read };
}

/** Says so before anything is spent, if answering would take values that the site does not let us read. */
function requireReadable(
  questions: readonly Question[],
  strategy: StrategyName,
  readable: ReadonlySet<string>,
  joined: readonly string[],
): void {
  const readsAll = strategy === 'full' || strategy === 'attributes';
  for (const predicate of questions.flatMap(({ predicates }) => predicates)) {
    const needed = predicate.attribute === JOINED ? joined : [predicate.attribute];
    const denied = needed.find((attribute) => !readable.has(attribute));
    if (denied !== undefined && (readsAll || !isAskable(predicate))) {
      const [needer, remedy] = readsAll
        ? [`Strategy "${strategy}"`, 'Use "auto"']
        : [
            'A level of the model',
            'Use a model whose comparators a site can be asked (train one with --compare-only)',
          ];
      throw new MatchtreeError(
        'denied',
        `${needer} needs to read "${denied}", which the site only lets us compare. ${remedy}, or ask the site for more.`,
      );
    }
  }
}

/** What a site says of its rows as a whole, as far as the model needs it. */
export function countsAt(site: SiteClient, options: EnquiryOptions): Promise<SiteCounts> {
  return site.withSession(sessionOptions(options, new Ledger()), (session) => session.counts());
}

/** The wire bytes of one full transfer, measured by making one. Nothing else may be using the connection. */
export async function measureFullTransfer(site: SiteClient, options: EnquiryOptions): Promise<Bytes> {
  const ledger = new Ledger();
  // Connecting and describing are paid for once a connection, not once a transfer.
  await countsAt(site, options);
  await site.streamsEnded();

  const before = site.wireBytes;
  await site.withSession(sessionOptions(options, ledger), async (session) => {
    const pages = transfer(session, session.start([]), options.model);
    while ((await pages.next()).done !== true) {
      // Only the bytes are wanted.
    }
  });
  await site.streamsEnded();
  return bytesSince(before, site.wireBytes);
}

export function sessionOptions(options: EnquiryOptions, ledger: Ledger): SessionOptions {
  return {
    dataset: options.dataset,
    entity: options.model.entity,
    withTallies: options.model.matcher.needsTallies,
    purpose: options.purpose ?? '',
    investigator: options.investigator ?? '',
    standing: options.standing,
    deadline: Date.now() + (options.timeoutMs ?? USUAL_TIMEOUT_MS),
    ledger,
  };
}
