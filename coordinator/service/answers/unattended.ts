// What jobs and watches need of a site, which may have left or broken since they were made.
import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Dataset, DescribeResponse } from '../../../proto/generated/matchtree/v1/agent.js';
import type { Federation } from '../../federation/federation.js';
import type { Site } from '../../federation/site.js';

/** Short, since this is how long a site that never answers keeps a worker each time it is tried. */
export const DESCRIBE_MS = 10_000;

export function joinedSite(federation: Federation, name: string): Site {
  const site = federation.find(name);
  if (site === undefined) {
    throw new MatchtreeError(
      'unavailable',
      'The coordinator has no card for this site now. Ask an administrator.',
    );
  }
  return site;
}

/** All those of the entity type. It throws if the site cannot read one of them. */
export function availableDatasets(description: DescribeResponse, entity: string): Dataset[] {
  const datasets = description.datasets.filter((dataset) => dataset.entity === entity);
  if (datasets.some(({ unavailable }) => unavailable)) {
    throw new MatchtreeError(
      'unavailable',
      "The site cannot read its rows at present. Ask the site's administrator.",
    );
  }
  return datasets;
}
