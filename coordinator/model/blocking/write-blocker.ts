import { badInput } from '../../../core/runtime/errors.js';
import type { CommonDefinition } from '../common-definition.js';
import type { Condition } from '../comparison.js';
import type { WrittenBlocker } from '../model-schema.js';
import { writeCondition } from '../write-condition.js';
import { type Blocker, partsOf } from './blocker.js';

/** The `blocker` setting of a model file, if it needs one. */
export function writeBlocker({ blocker, blockerRecall }: CommonDefinition): object {
  if (blocker === undefined) {
    return {};
  }
  const keep = partsOf(blocker).map(writePart);
  return { blocker: { ...(blockerRecall !== undefined && { recall: blockerRecall }), keep } };
}

function writePart(part: Exclude<Blocker, { kind: 'union' }>): WrittenBlocker | { rule: object } {
  switch (part.kind) {
    case 'rule': {
      const equal = equalAttributesOf(part.condition);
      return equal === undefined
        ? { rule: writeCondition(part.condition, []) }
        : { equal: equal.length === 1 ? equal.join() : equal };
    }
    case 'top-k':
      return { topK: part.attribute, k: part.k, tokens: part.tokens };
    case 'sorted-neighbourhood':
      return { sortedNeighbourhood: part.attribute, window: part.window };
    case 'function':
      throw badInput(
        `The model cannot be saved, because its blocker of "${part.attribute}" is a function. Save it without the blocker, or write that as a rule.`,
      );
  }
}

/** Undefined unless all that it asks is that some attributes be equal. */
export function equalAttributesOf(condition: Condition): string[] | undefined {
  const parts = condition.kind === 'all' ? condition.conditions : [condition];
  const equal = parts.flatMap((part) =>
    part.kind === 'compare' && part.comparator.kind === 'exact' && part.attribute === part.against
      ? [part.attribute]
      : [],
  );
  return equal.length === parts.length ? equal : undefined;
}
