import { MatchtreeError } from '../../../core/runtime/errors.js';
import { suggestion } from '../../../core/runtime/suggestion.js';
import type { EntityType } from '../../../core/values/entity-type.js';
import { SEMANTICS_VERSION } from '../../../core/values/normalise.js';
import { preparationDigest } from '../../../core/values/prepare.js';
import { Access, type Dataset, type DescribeResponse } from '../../../proto/generated/matchtree/v1/agent.js';

/** The dataset to ask: the named one, else the only one. It must compare values just as we do. */
export function chooseDataset(
  site: DescribeResponse,
  name: string | undefined,
  entity?: EntityType,
): Dataset {
  if (site.semantics !== SEMANTICS_VERSION) {
    throw refusal(
      `The site compares values by version ${site.semantics} of the rules, and this coordinator by version ` +
        `${SEMANTICS_VERSION}, so their answers could differ. Upgrade the older of the two.`,
    );
  }
  const names = site.datasets.map((dataset) => dataset.name);
  const [dataset, ...others] = site.datasets.filter((one) => name === undefined || one.name === name);
  if (dataset === undefined) {
    throw refusal(
      name === undefined || names.length === 0
        ? "The site publishes no dataset to this partner. Ask the site's administrator."
        : `The site publishes no dataset "${name}". ${suggestion(name, names)}`,
    );
  }
  if (others.length > 0) {
    throw refusal(`The site publishes several datasets. Name one of: ${names.join(', ')}.`);
  }

  for (const ours of entity?.attributes ?? []) {
    const { name: attribute, type } = ours;
    const theirs = dataset.attributes.find(
      (one) => one.name === attribute && one.access !== Access.ACCESS_UNSPECIFIED,
    );
    if (theirs !== undefined && theirs.type !== type) {
      throw refusal(
        `Attribute "${attribute}" has type ${theirs.type} at the site, but ${type} in the model. Change the model to agree.`,
      );
    }
    if (theirs !== undefined && theirs.preparation !== preparationDigest(ours)) {
      throw refusal(
        `The site prepares attribute "${attribute}" otherwise than the model does. Use the site's entity type.`,
      );
    }
  }
  return dataset;
}

function refusal(message: string): MatchtreeError {
  return new MatchtreeError('refused', message);
}
