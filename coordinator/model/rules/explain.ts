import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import type { Reason } from '../matcher.js';
import { decidingGroup, type GroupFormula, type Passes } from './formula.js';

/** The reason whose level is the name of the group that held. */
const GROUP = 'rule group';
const NO_GROUP = 'none holds';

/** Several tests of one attribute often find the same thing. Each level here makes those after it needless. */
const SAID_BY: readonly (readonly [string, readonly string[]])[] = [
  ['exact', ['similar', 'exact or missing', 'exact or both missing']],
  ['missing', ['exact or missing', 'different or missing', 'not similar or missing']],
  ['different', ['not the same', 'different or missing']],
  ['similar', ['different']],
  ['not similar', ['different', 'not similar or missing']],
];

/**
 * Turns a reason for each literal into one for each attribute, and a last one that names the group. That one and
 * the attributes that made the group hold share the weight equally.
 */
export function explainByAttribute(
  reasons: readonly Reason[],
  groups: readonly GroupFormula[],
  passes: Passes,
): Reason[] {
  const ofAttributes = reasons.filter(({ attributes }) => attributes.length > 0);
  const byAttribute = [...groupBy(ofAttributes, ({ comparison }) => comparison).values()];
  const supports = ({ weight }: Reason): boolean => weight > 0;
  const sharers = 1 + byAttribute.filter((own) => own.some(supports)).length;
  const share = reasons.reduce((sum, { weight }) => sum + weight, 0) / sharers;

  const explained = byAttribute.map((own): Reason => {
    const supporting = own.filter(supports);
    return supporting.length > 0
      ? { ...at(own, 0), level: levelOf(supporting), weight: share }
      : { ...at(own, 0), level: levelOf(own) };
  });
  const level = decidingGroup(groups, passes)?.name ?? NO_GROUP;
  return [...explained, { comparison: GROUP, attributes: [], level, weight: share }];
}

function levelOf(reasons: readonly Reason[]): string {
  const levels = new Set(reasons.map(({ level }) => level));
  for (const [level, implied] of SAID_BY) {
    if (levels.has(level)) {
      implied.forEach((other) => levels.delete(other));
    }
  }
  return [...levels].join('; ');
}
