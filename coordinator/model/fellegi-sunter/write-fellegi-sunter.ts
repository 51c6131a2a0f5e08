import { type Document, isSeq, visit } from 'yaml';
import { at } from '../../../core/collections/at.js';
import { describeLevel } from '../comparison.js';
import type { Chances, FellegiSunterDefinition, WeighedComparison } from './definition.js';
import { writeCondition } from '../write-condition.js';

export function writeFellegiSunter({
  prior,
  scalesToSite,
  thresholds,
  comparisons,
}: FellegiSunterDefinition): object {
  return {
    prior,
    ...(scalesToSite && { u: 'site' }),
    thresholds,
    comparisons: comparisons.map((_, index) => writeComparison(comparisons, index)),
  };
}

/** Gives each level its weight, as a comment. */
export function annotateWeights(document: Document, { comparisons }: FellegiSunterDefinition): void {
  comparisons.forEach(({ chances }, index) => {
    const levels = document.getIn(['comparisons', index, 'levels']);
    visit(isSeq(levels) ? levels : null, {
      Map(level, node) {
        const { together, ...apart } = at(chances, Number(level));
        node.comment = ` ${bitsOf(apart)} bits${together ? `, or ${bitsOf(together)} together` : ''}`;
        return visit.SKIP;
      },
    });
  });
}

function writeComparison(comparisons: readonly WeighedComparison[], index: number): object {
  const { name, attributes, conditions, labels, frequencyLevel, chances, travelsWith, agreeing } = at(
    comparisons,
    index,
  );
  const isCompanion = comparisons.some((other) => other.travelsWith.flat().includes(index));
  const groups = travelsWith.map((group) => group.map((other) => at(comparisons, other).name));
  return {
    ...(name !== attributes.join(', ') && { name }),
    ...(attributes.length === 1 ? { attribute: attributes[0] } : { attributes }),
    ...(frequencyLevel !== undefined && { termFrequency: true }),
    ...(travelsWith.length > 0 && {
      travelsWith: groups.map((group) => (group.length === 1 ? group[0] : group)),
    }),
    ...(isCompanion && { agreeing }),
    levels: chances.map((own, level) => {
      const condition = conditions[level];
      return {
        ...(labels[level] !== describeLevel(condition, attributes) && { label: labels[level] }),
        ...(condition && writeCondition(condition, attributes)),
        ...own,
      };
    }),
  };
}

function bitsOf({ m, u }: Chances): string {
  const bits = Math.log2(m / u);
  return `${bits >= 0 ? '+' : ''}${bits.toFixed(1)}`;
}
