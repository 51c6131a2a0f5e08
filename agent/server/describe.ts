import { createHash } from 'node:crypto';
import { SEMANTICS_VERSION } from '../../core/values/normalise.js';
import { preparationDigest } from '../../core/values/prepare.js';
import type { Dataset } from '../../proto/generated/matchtree/v1/agent.js';
import type { DatasetDefinition } from '../mapping/dataset.js';

/** What a caller may know of a dataset. The names of the table and its columns stay at the site. */
export function describeDataset(dataset: DatasetDefinition): Dataset {
  const attributes = dataset.attributes.map((attribute) => ({
    name: attribute.name,
    type: attribute.type,
    preparation: preparationDigest(attribute),
  }));
  const digest = createHash('sha256')
    .update(JSON.stringify([SEMANTICS_VERSION, attributes]))
    .digest();
  return { name: dataset.name, entity: dataset.entity, attributes, revision: digest.readUInt32BE() };
}
