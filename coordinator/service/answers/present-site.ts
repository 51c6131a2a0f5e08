import {
  Access,
  type Budget,
  type Dataset as Described,
} from '../../../proto/generated/matchtree/v1/agent.js';
import type * as api from '../../api/schemas/sites.js';
import type { Site } from '../../federation/site.js';
import type { Subject } from './subject.js';

export function presentSite({ name, joined, health, description }: Site): api.Site {
  const budgets = description?.budgets;
  return {
    name,
    address: joined.address.address,
    health: health === undefined ? 'unknown' : health.problem === undefined ? 'up' : 'down',
    problem: health?.problem ?? null,
    checkedAt: momentOf(health?.checkedAt),
    milliseconds: health === undefined ? null : Number(health.milliseconds.toFixed(1)),
    certificateExpiresAt: joined.lifetime.expiry.toISOString(),
    warning: joined.expiryWarning ?? null,
    purposeRequired: description?.purposeRequired ?? false,
    budgets: {
      enquiriesPerMinute: budgets?.enquiriesPerMinute ?? null,
      perEnquiry: limitsIn(budgets?.perEnquiry),
      perDay: limitsIn(budgets?.perDay),
    },
    datasets: description?.datasets.map(presentDataset) ?? [],
  };
}

export function presentEntityType({ entity }: Subject, sites: readonly Site[]): api.EntityType {
  const publishing = (test: (dataset: Described) => boolean): Site[] =>
    sites.filter(({ description }) =>
      description?.datasets.some((one) => one.entity === entity.name && test(one)),
    );
  const publishers = publishing(() => true);
  return {
    name: entity.name,
    sites: publishers.map(({ name }) => name),
    purposeRequired: publishers.some(({ description }) => description?.purposeRequired),
    // A derived attribute is read from its source's value, so nobody types it.
    attributes: entity.attributes
      .filter(({ from }) => from === undefined)
      .map(({ name, type, repeated = false }) => ({
        ...{ name, type, repeated },
        comparedAt: publishing(({ attributes }) =>
          attributes.some((one) => one.name === name && accessOf(one.access) !== 'none'),
        ).map((site) => site.name),
      })),
  };
}

function presentDataset(dataset: Described): api.Dataset {
  const { name, entity, unavailable, hitOnly, byId, reread, watch, relations } = dataset;
  return {
    ...{ name, entity, hitOnly, byId, reread, watch, relations },
    available: !unavailable,
    rows: unavailable ? null : dataset.rows,
    lastChange: momentOf(unavailable ? undefined : dataset.lastChange),
    asOf: momentOf(dataset.asOf),
    mostAlike: dataset.mostAlike ?? null,
    attributes: dataset.attributes.map(({ name: attribute, type, access, revealed }) => ({
      name: attribute,
      ...{ type, access: accessOf(access), revealed },
    })),
  };
}

function accessOf(access: Access): 'none' | 'compare' | 'read' {
  return access === Access.ACCESS_READ ? 'read' : access === Access.ACCESS_COMPARE ? 'compare' : 'none';
}

function limitsIn(budget: Budget = {}): Record<string, number> {
  return Object.fromEntries(
    Object.entries(budget).filter((entry): entry is [string, number] => entry[1] !== undefined),
  );
}

/** `toJSON` gives null for a number that is no date, which a site may send. */
function momentOf(milliseconds: number | undefined): string | null {
  return milliseconds === undefined ? null : new Date(milliseconds).toJSON();
}
