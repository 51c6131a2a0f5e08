import { compare, type Comparison, type Condition } from '../comparison.js';
import { BLOCKER, NOT_PASSED } from './blocked-matcher.js';
import { type Blocker, partsOf, type Picker } from './blocker.js';

/** How a model applies its blocker. */
export interface Blocking {
  /** It is the model's last. It has no attributes of its own, so a pair that fails is `missing`. */
  readonly comparison: Comparison;
  /** An enquiry must be given what each picker picks, as its values of the attribute named here. */
  readonly pickers: ReadonlyMap<string, Picker>;
  /** The matcher's own levels are too many and too loose to count or look up, so only the blocker's are. */
  readonly isSoleLookup: boolean;
}

export function blockingOf(blocker: Blocker, isSoleLookup: boolean): Blocking {
  const pickers = new Map<string, Picker>();
  const conditions = partsOf(blocker).map((part, index): Condition => {
    if (part.kind === 'rule') {
      return part.condition;
    }
    // No attribute has a line break in its name.
    const picked = `picked\n${index}`;
    pickers.set(picked, part);
    return compare(picked, { kind: 'exact' }, part.attribute);
  });
  const comparison: Comparison = {
    name: BLOCKER,
    attributes: [],
    conditions: [{ kind: 'any', conditions }],
    labels: ['passed', NOT_PASSED],
    frequencyLevel: undefined,
  };
  return { comparison, pickers, isSoleLookup };
}
