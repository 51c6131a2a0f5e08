import type { DatasetDefinition } from '../mapping/dataset.js';
import { USUAL, type WrittenGrant, type WrittenRole } from './policy-schema.js';

/** Compare, and reveal a few records that an enquiry singles out. It is spelt out, for the administrator to see. */
export function defaultRole(datasets: readonly DatasetDefinition[]): WrittenRole {
  const { mostAlike, ...budgets } = USUAL;
  const grants = datasets.map((dataset): [string, WrittenGrant] => {
    const names = dataset.attributes.filter(({ from }) => from === undefined).map(({ name }) => name);
    const attributes = Object.fromEntries(names.map((name) => [name, 'compare'] as const));
    // An identifier is the key to other organisations' files, so it is compared and not given away.
    const reveal = names.filter((name) => name !== 'national_id');
    return [dataset.name, { attributes, reveal, mostAlike, reread: true }];
  });
  return { purpose: 'required', datasets: Object.fromEntries(grants), budgets };
}
