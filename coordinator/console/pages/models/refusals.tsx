import type { ReactNode } from 'react';
import type { ModelSummary } from '../../../api/schemas/models.js';
import { useSites } from '../../api/lists.js';
import { Failure } from '../../parts/states.js';

/** The sites that only let us compare what the model has to read. */
export function Refusals({ model }: { readonly model: Pick<ModelSummary, 'entity' | 'reads'> }): ReactNode {
  const { entity, reads } = model;
  const sites = useSites(reads.length > 0);
  if (reads.length === 0) {
    return null;
  }
  const problems = (sites.data ?? []).flatMap(({ name, health, datasets }) => {
    if (datasets.length === 0 && health !== 'up') {
      return `${name} has not said what it allows.`;
    }
    const attributes = datasets.flatMap((dataset) => (dataset.entity === entity ? dataset.attributes : []));
    const denied = reads.filter((read) =>
      attributes.some((one) => one.name === read && one.access === 'compare'),
    );
    return denied.length === 0
      ? []
      : `${name} would refuse enquiries that give ${wordsOf(denied, ' or ')}, which it only lets us compare.`;
  });
  return (
    <>
      <p className={problems.length > 0 ? 'notice doubt' : 'quiet'}>
        This version needs to read {wordsOf(reads, ', ')}. {problems.join(' ')}
      </p>
      <Failure error={sites.error} retry={sites.refetch} />
    </>
  );
}

function wordsOf(attributes: readonly string[], between: string): string {
  return attributes.join(between).replaceAll('_', ' ');
}
