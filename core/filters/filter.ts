import { MatchtreeError } from '../runtime/errors.js';
import { parseFilter } from './parse.js';
import { type Filter, groupsIn, splitPathsIn } from './syntax.js';

export { compileFilter } from './compile.js';
export { describeFilter } from './describe.js';
export { type Filter, groupsIn, parseFilter, splitPathsIn };

/** The position, the cause and the remedy, if the text is not a filter. The caller names the file and line. */
export function problemWithFilter(text: string): string | undefined {
  try {
    parseFilter(text);
    return undefined;
  } catch (error) {
    if (error instanceof MatchtreeError) {
      return error.message;
    }
    throw error;
  }
}
