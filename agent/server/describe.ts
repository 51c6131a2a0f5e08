import { createHash } from 'node:crypto';
import { SEMANTICS_VERSION } from '../../core/values/normalise.js';
import { preparationDigest } from '../../core/values/prepare.js';
import * as wire from '../../proto/generated/matchtree/v1/agent.js';
import type { DatasetDefinition } from '../mapping/dataset.js';
import { type Access, accessTo, type Grant, grantOf } from '../policy/policy.js';
import type { Site } from './site.js';
import type { Visit } from './visit.js';

const WIRE_ACCESS: Readonly<Record<Access, wire.Access>> = {
  none: wire.Access.ACCESS_UNSPECIFIED,
  compare: wire.Access.ACCESS_COMPARE,
  read: wire.Access.ACCESS_READ,
};

/** Gives the encoded response, once it may be sent. */
export async function serveDescribe(visit: Visit): Promise<Buffer> {
  const { site } = visit;
  const partner = visit.admit();
  const datasets = site.settings.current().datasets.flatMap((dataset) => {
    const grant = grantOf(partner, dataset.name);
    return grant === undefined ? [] : describeDataset(site, dataset, grant);
  });
  const response = wire.DescribeResponse.encode({
    site: site.name,
    semantics: SEMANTICS_VERSION,
    datasets: await Promise.all(datasets),
    purposeRequired: partner.purposeRequired,
    budgets: partner.budgets,
    digest: Buffer.alloc(0),
    unchanged: false,
  }).finish();
  await visit.account(response.length);
  return Buffer.from(response);
}

/** One dataset that cannot be read does not hide the others. */
async function describeDataset(
  { indexes }: Site,
  wanted: DatasetDefinition,
  grant: Grant,
): Promise<wire.Dataset> {
  const index = indexes.serving(wanted.name, grant.rows);
  const state = await index
    ?.withSnapshot(({ rows, lastChange, asOf }) =>
      Promise.resolve({ rows, lastChange: lastChange.getTime(), asOf: asOf?.getTime() }),
    )
    .catch(() => undefined);
  const dataset = index?.layout.dataset ?? wanted;
  return {
    name: dataset.name,
    entity: dataset.entity,
    label: dataset.label ?? '',
    attributes: attributesOf(dataset, grant),
    revision: revisionOf(dataset, grant),
    hitOnly: grant.hitOnly,
    byId: grant.byId,
    reread: false,
    watch: false,
    version: Buffer.alloc(0),
    relations: [],
    mostAlike: grant.mostAlike,
    unavailable: state === undefined,
    ...(state ?? { rows: 0, lastChange: 0 }),
  };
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

export function revisionOf(dataset: DatasetDefinition, grant: Grant): number {
  const content = [
    SEMANTICS_VERSION,
    attributesOf(dataset, grant),
    grant.hitOnly,
    grant.mostAlike,
    grant.byId,
  ];
  return createHash('sha256').update(JSON.stringify(content)).digest().readUInt32BE();
}
