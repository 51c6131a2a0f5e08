import { MAX_VALUES_PER_CELL } from '../../../core/protocol/limits.js';
import { malformed } from '../../../core/protocol/malformed.js';
import { MAX_VALUE_LENGTH } from '../../../core/values/normalise.js';
import type { Values } from '../../../proto/generated/matchtree/v1/agent.js';

/** No site's index holds more than this, and what we do with a record's values is sized for no more. */
export function checkCells(cells: readonly Values[]): void {
  for (const { values } of cells) {
    if (values.length > MAX_VALUES_PER_CELL) {
      throw malformed(`a record has more than ${MAX_VALUES_PER_CELL} values of one attribute`);
    }
    if (values.some((value) => value.length > MAX_VALUE_LENGTH)) {
      throw malformed(`a record has a value of more than ${MAX_VALUE_LENGTH} characters`);
    }
  }
}
