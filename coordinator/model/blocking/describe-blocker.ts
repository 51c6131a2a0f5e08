import { describeLevel } from '../comparison.js';
import { type Blocker, partsOf } from './blocker.js';
import { equalAttributesOf } from './write-blocker.js';

/** In a few words, such as "equal phone; the 10 nearest in title by trigrams". */
export function describeBlocker(blocker: Blocker): string {
  switch (blocker.kind) {
    case 'union':
      return partsOf(blocker).map(describeBlocker).join('; ');
    case 'rule': {
      const equal = equalAttributesOf(blocker.condition);
      return equal === undefined ? describeLevel(blocker.condition, []) : `equal ${equal.join(' and ')}`;
    }
    case 'top-k':
      return `the ${blocker.k} nearest in ${blocker.attribute} by ${blocker.tokens}`;
    case 'sorted-neighbourhood':
      return `${blocker.window} on each side in sorted ${blocker.attribute}`;
    case 'function':
      return `a function of ${blocker.attribute}`;
  }
}
