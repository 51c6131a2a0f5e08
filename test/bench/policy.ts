import type { DatasetDefinition } from '../../agent/mapping/dataset.js';
import { grantEverything, type Policy } from '../../agent/policy/policy.js';

const PLENTY = 1e9;

/** `bench` has the default policy, with budgets that are charged but never run out. `reader` may do anything. */
export function benchPolicy(dataset: DatasetDefinition): Policy {
  const reader = grantEverything('reader', [dataset]).partners[0]!;
  const names = dataset.attributes.map(({ name }) => name);
  const access = Object.fromEntries(names.map((name) => [name, 'compare'] as const));
  const amounts = { predicates: PLENTY, candidates: PLENTY, answers: PLENTY, values: 0, reveals: PLENTY };
  const restricted = {
    name: 'bench',
    keys: [],
    commonNames: ['bench'],
    purposeRequired: true,
    budgets: { enquiriesPerMinute: PLENTY, perEnquiry: amounts, perDay: { enquiries: PLENTY, ...amounts } },
    grants: {
      [dataset.name]: {
        rows: undefined,
        access,
        reveal: names,
        hitOnly: false,
        byId: false,
        reread: true,
        watch: true,
        follow: [],
        mostAlike: 3,
      },
    },
  };
  return { partners: [restricted, reader] };
}
