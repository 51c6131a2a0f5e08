import { at } from '../../../core/collections/at.js';
import { badInput, MatchtreeError } from '../../../core/runtime/errors.js';
import type { Caller } from '../../service/accounts/users.js';
import { auditName, requirePurpose } from '../../service/answers/ask.js';
import type { Followed, FollowRequest } from '../../api/schemas/relations.js';
import { type Errand, type Followed as Answer, followRelation } from '../../federation/known-records.js';
import { noCost, type Site } from '../../federation/site.js';
import { found } from '../../service/http-problem.js';
import type { Service } from '../../service/service.js';
import { recordCosts } from '../../store/ledger.js';
import { withEntitiesLocked } from '../entities/lock.js';
import { seenEntity, sightOf } from '../entities/sight.js';
import { knownSource, readSources, referenceOf } from '../entities/sources.js';
import { relationsById } from './read-relations.js';
import { replaceLinks, type SiteLinks } from './site-links.js';

const DEADLINE_MS = 30_000;

const GONE = 'The site has deleted or withdrawn this record, so it has no links.';
const NEVER_REVEALED = 'The site has no note of revealing this record to us. Find it with an enquiry first.';

/** Asks a record's site for its links of one relation. If the site does not give them all, nothing changes. */
export async function follow(service: Service, caller: Caller, request: FollowRequest): Promise<Followed> {
  const { pool, federation } = service;
  const sight = await sightOf(service, caller);
  const entity = await seenEntity(pool, sight, request.source);
  const source = found(
    entity?.sources.find(({ id }) => id === request.source.toLowerCase()),
    'source',
  );
  const reference = referenceOf(source);
  if (reference === undefined) {
    throw badInput(
      '"source" is a description, which no site holds. Choose one of the records of its entity.',
    );
  }
  const site = at(federation.choose([reference.site]), 0);
  const { relation: type, purpose = source.purpose } = request;
  requirePurpose([site], purpose);

  // From before the snapshot, so that an answer never passes for newer than it is.
  const readAt = new Date().toJSON();
  const errand = {
    dataset: reference.dataset,
    purpose,
    investigator: auditName(caller),
    deadline: Date.now() + DEADLINE_MS,
  };
  const answer = await askForLinks(service, caller, site, errand, type, reference.id);
  if (answer instanceof MatchtreeError || answer.kind === 'never-revealed') {
    const reason = answer instanceof MatchtreeError ? answer.message : NEVER_REVEALED;
    return { status: 'incomplete', reason, relations: [], withheld: 0 };
  }

  const published = site.description?.datasets
    .find(({ name }) => name === reference.dataset)
    ?.relations.find(({ name }) => name === type);
  const asked = { type, directed: published?.directed ?? true, owner: caller.id, readAt };
  const given: SiteLinks =
    answer.kind === 'gone'
      ? { ...asked, source: { ...source, state: 'gone', reading: null, readAt }, links: [] }
      : {
          ...asked,
          source,
          links: answer.links.map((link) => ({
            ...link,
            other: knownSource({
              site: site.name,
              dataset: answer.other,
              record: link.record,
              purpose,
              readAt,
            }),
          })),
        };
  return withEntitiesLocked(pool, async (connection) => {
    // It may have been erased while the site was answering.
    found((await readSources(connection, [source.id]))[0], 'source');
    const ids = await replaceLinks(connection, given);
    const relations = await relationsById(connection, sight, ids);
    const hidden = ids.length - relations.length;
    return answer.kind === 'gone'
      ? { status: 'complete', reason: GONE, relations, withheld: 0 }
      : { status: 'complete', reason: null, relations, withheld: answer.withheld + hidden };
  });
}

/** The cost goes in the ledger whatever comes of it. */
async function askForLinks(
  { pool }: Service,
  caller: Caller,
  site: Site,
  errand: Errand,
  relation: string,
  id: string,
): Promise<Answer | MatchtreeError> {
  const cost = noCost();
  let incomplete = 1;
  try {
    const answer = await followRelation(site, errand, relation, id, cost);
    incomplete = Number(answer.kind === 'never-revealed');
    return answer;
  } catch (error) {
    if (error instanceof MatchtreeError) {
      return error;
    }
    throw error;
  } finally {
    await recordCosts(pool, [{ ...cost, site: site.name, user: caller.id, enquiries: 1, incomplete }]);
  }
}
