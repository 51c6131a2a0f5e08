import { createHash } from 'node:crypto';
import { malformed } from '../../core/protocol/malformed.js';
import { SEMANTICS_VERSION } from '../../core/values/normalise.js';
import { preparationDigest } from '../../core/values/prepare.js';
import * as wire from '../../proto/generated/matchtree/v1/agent.js';
import type { Snapshot } from '../index/live/live-index.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { ownAttributesOf } from '../mapping/relation.js';
import { type Access, accessTo, type Grant, grantOf, type Partner } from '../policy/policy.js';
import { type Route, routesFrom } from './routes.js';
import type { Site } from './site.js';
import type { Visit } from './visit.js';

const WIRE_ACCESS: Readonly<Record<Access, wire.Access>> = {
  none: wire.Access.ACCESS_UNSPECIFIED,
  compare: wire.Access.ACCESS_COMPARE,
  read: wire.Access.ACCESS_READ,
};

/** Enough that two descriptions never share one by chance. */
const DIGEST_BYTES = 12;

const NOTHING = Buffer.alloc(0);

/** Gives the encoded response, once it may be sent. */
export async function serveDescribe(request: Buffer, visit: Visit): Promise<Buffer> {
  const { site } = visit;
  const partner = visit.admit();
  const known = knownDigestIn(request);
  const datasets = site.settings.current().datasets.flatMap((dataset) => {
    const grant = grantOf(partner, dataset.name);
    return grant === undefined ? [] : describeDataset(site, partner, dataset, grant);
  });
  const description = {
    site: site.name,
    semantics: SEMANTICS_VERSION,
    datasets: await Promise.all(datasets),
    purposeRequired: partner.purposeRequired,
    budgets: partner.budgets,
    digest: NOTHING,
    unchanged: false,
  };
  const whole = wire.DescribeResponse.encode(description).finish();
  const digest = createHash('sha256').update(whole).digest().subarray(0, DIGEST_BYTES);
  const response = wire.DescribeResponse.encode(
    digest.equals(known)
      ? { ...wire.DescribeResponse.decode(NOTHING), unchanged: true }
      : { ...description, digest },
  ).finish();
  await visit.account(response.length);
  return Buffer.from(response);
}

function knownDigestIn(request: Buffer): Buffer {
  try {
    return wire.DescribeRequest.decode(request).known;
  } catch {
    throw malformed('a request cannot be decoded');
  }
}

/** One dataset that cannot be read does not hide the others. */
async function describeDataset(
  site: Site,
  partner: Partner,
  wanted: DatasetDefinition,
  grant: Grant,
): Promise<wire.Dataset> {
  const routes = routesFrom(site, partner, wanted.name);
  const index = site.indexes.serving(wanted.name, grant.rows);
  const state = await index
    ?.withSnapshot((snapshot) =>
      Promise.resolve({
        rows: snapshot.rows,
        lastChange: snapshot.lastChange.getTime(),
        asOf: snapshot.asOf?.getTime(),
        version: grant.watch ? versionOf(site, partner, grant, snapshot) : NOTHING,
      }),
    )
    .catch(() => undefined);
  const dataset = index?.layout.dataset ?? wanted;
  return {
    name: dataset.name,
    entity: dataset.entity,
    label: dataset.label ?? '',
    attributes: attributesOf(dataset, grant),
    revision: revisionOf(dataset, grant, routes),
    hitOnly: grant.hitOnly,
    byId: grant.byId,
    reread: grant.reread,
    watch: grant.watch,
    relations: routes.map(relationOf),
    mostAlike: grant.mostAlike,
    unavailable: state === undefined,
    ...(state ?? { rows: 0, lastChange: 0, version: NOTHING }),
  };
}

/**
 * Covers all that decides this partner's answers. The edition stands for the rows and the mapping, since each
 * mapping has an index of its own.
 */
function versionOf(site: Site, partner: Partner, grant: Grant, snapshot: Snapshot): Buffer {
  const { entity, label } = snapshot.layout.dataset;
  const terms = [partner.name, partner.purposeRequired, partner.budgets, grant];
  return site.digest('version', [snapshot.edition, entity, label, ...terms]);
}

function relationOf({ relation, dataset }: Route): wire.Relation {
  const { name, directed } = relation;
  return { name, dataset: dataset.name, directed, attributes: ownAttributesOf(relation) };
}

/** The names of the table and its columns stay at the site, and so does the row filter. */
function attributesOf({ attributes }: DatasetDefinition, grant: Grant): wire.Attribute[] {
  return attributes.map((attribute) => ({
    name: attribute.name,
    type: attribute.type,
    preparation: preparationDigest(attribute),
    access: WIRE_ACCESS[accessTo(grant, attribute.name)],
    revealed: grant.reveal.includes(attribute.name),
  }));
}

export function revisionOf(dataset: DatasetDefinition, grant: Grant, routes: readonly Route[]): number {
  const content = [
    SEMANTICS_VERSION,
    attributesOf(dataset, grant),
    grant.hitOnly,
    grant.mostAlike,
    grant.byId,
    grant.reread,
    grant.watch,
    routes.map((route) => [relationOf(route), attributesOf(route.dataset, route.grant)]),
  ];
  return createHash('sha256').update(JSON.stringify(content)).digest().readUInt32BE();
}
