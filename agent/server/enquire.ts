import { isDeepStrictEqual } from 'node:util';
import { at } from '../../core/collections/at.js';
import { frameOpening } from '../../core/protocol/framing.js';
import { MAX_PURPOSE_LENGTH } from '../../core/protocol/limits.js';
import { malformed } from '../../core/protocol/malformed.js';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { type EnquireRequest, type Open, Opened } from '../../proto/generated/matchtree/v1/agent.js';
import { Activity } from '../audit/activity.js';
import type { LiveIndex, Snapshot } from '../index/live/live-index.js';
import { Permit } from '../policy/permit.js';
import { grantOf, type Partner } from '../policy/policy.js';
import { revisionOf } from './describe.js';
import { routesFrom } from './routes.js';
import { Session, windowsOf } from './session.js';
import type { Visit } from './visit.js';
import type { WatchedCall } from './watched-call.js';

/** Serves one Enquire stream, from its opening until the caller closes it. */
export async function serveEnquire(call: WatchedCall, visit: Visit): Promise<void> {
  visit.admit();
  const first = await call.receive();
  if (first === undefined) {
    return;
  }
  const partner = visit.admit();
  const { index, permit } = open(first.open, partner, visit);

  await index.withSnapshot(async (snapshot) => {
    const session = new Session(snapshot, permit, visit.site);
    try {
      // It goes with the first results, rather than in a packet of its own.
      const unsent = [
        frameOpening(Opened, openedOf(snapshot, permit, first.open?.withTallies === true, visit.reference)),
      ];
      for (
        let request: EnquireRequest | undefined = first;
        request !== undefined;
        request = await call.receive()
      ) {
        if (request !== first && request.open !== undefined) {
          throw malformed('a stream is opened twice');
        }
        // An empty request gets no response, so it needs no audit entry.
        for (const steps of request === first || request.steps.length > 0 ? windowsOf(request.steps) : []) {
          requireSamePolicy(visit, partner);
          visit.pending = new Activity();
          const frames = [
            ...unsent.splice(0),
            ...(await call.unlessCutOff(session.answer(steps, visit.pending))),
          ];
          // Again, since the work may have taken long.
          requireSamePolicy(visit, partner);
          await visit.account(frames.reduce((bytes, frame) => bytes + frame.length, 0));
          await call.send(frames);
        }
      }
    } finally {
      session.close();
    }
  });
}

function open(
  opening: Open | undefined,
  partner: Partner,
  visit: Visit,
): { index: LiveIndex; permit: Permit } {
  if (opening === undefined) {
    throw malformed('the first request of a stream does not open it');
  }
  const { dataset, revision, purpose, investigator, standing } = opening;
  if (purpose.length > MAX_PURPOSE_LENGTH || investigator.length > MAX_PURPOSE_LENGTH) {
    throw malformed(`a purpose or an investigator's name is longer than ${MAX_PURPOSE_LENGTH} characters`);
  }
  const grant = grantOf(partner, dataset);
  visit.subject = { dataset: grant && dataset, purpose, investigator, standing: standing || undefined };
  const index = grant && visit.site.indexes.serving(dataset, grant.rows);
  if (grant !== undefined && index === undefined) {
    throw new MatchtreeError(
      'unavailable',
      `The site is still indexing dataset "${dataset}". Try again later.`,
    );
  }
  const routes = routesFrom(visit.site, partner, dataset);
  // A dataset that is not granted gets the same words as one that does not exist.
  if (
    grant === undefined ||
    index === undefined ||
    revisionOf(index.layout.dataset, grant, routes) !== revision
  ) {
    throw new MatchtreeError(
      'refused',
      'This agent publishes no such dataset to this caller, or it has changed. Call Describe again.',
    );
  }
  if (standing && !grant.watch) {
    throw new MatchtreeError(
      'denied',
      `This partner may not keep a standing watch on this dataset. Ask the site's administrator to grant "watch".`,
    );
  }
  if (partner.purposeRequired && !/[\p{L}\p{N}]/u.test(purpose)) {
    throw new MatchtreeError(
      'denied',
      'The site requires the purpose of each enquiry. Give one (--purpose, on the command line).',
    );
  }
  visit.site.audit.requireRoomForEnquiry(partner);
  return { index, permit: new Permit(partner, grant, index.layout.dataset, revision) };
}

/** A stream's candidates were found under one policy, so it cannot go on under another. */
function requireSamePolicy(visit: Visit, opened: Partner): void {
  const now = visit.admit();
  if (now !== opened && !isDeepStrictEqual(now, opened)) {
    throw new MatchtreeError('denied', "The site's policy for this partner has just changed. Ask again.");
  }
}

function openedOf(
  { rows, sums, asOf }: Snapshot,
  permit: Permit,
  withTallies: boolean,
  reference: Buffer,
): Opened {
  const tallies = (withTallies ? sums.values : []).map((values, attribute) =>
    permit.accessTo(attribute) === 'none'
      ? { values: 0, squares: 0 }
      : { values, squares: at(sums.squares, attribute) },
  );
  return { rows, tallies, asOf: asOf?.getTime(), reference };
}
