import type { AttributeType } from '../../../core/values/entity-type.js';
import { Access, type Dataset } from '../../../proto/generated/matchtree/v1/agent.js';
import type { SiteCounts } from '../../model/matcher.js';
import { comparedAttributes, type Model } from '../../model/model.js';

/**
 * What a value takes in a full transfer, where one that repeats costs only a reference. Those of people were
 * measured on generated ones, and the others are typical lengths.
 */
const VALUE_BYTES: Readonly<Record<AttributeType, number>> = {
  'given-name': 3,
  surname: 5,
  date: 9,
  category: 1,
  address: 15,
  postcode: 4,
  phone: 12,
  email: 22,
  text: 5,
  'long-text': 80,
  'full-name': 14,
  organisation: 18,
  code: 11,
  number: 4,
  volume: 3,
  coordinates: 19,
};

/** Most sites do not allow a full transfer, so it cannot be measured by making one, as `link` does. */
export function estimateFullTransfer(model: Model, dataset: Dataset, { rows, tallies }: SiteCounts): number {
  const compared = comparedAttributes(model);
  const sizes = model.entity.attributes.map(({ name, type }) => {
    const isSent =
      compared.includes(name) &&
      dataset.attributes.some((one) => one.name === name && one.access !== Access.ACCESS_UNSPECIFIED);
    const values = tallies.get(name)?.values ?? rows;
    // A row that lacks the value takes a byte to say so.
    return isSent ? values * VALUE_BYTES[type] + Math.max(0, rows - values) : 0;
  });
  return sizes.reduce((sum, size) => sum + size, 0);
}
