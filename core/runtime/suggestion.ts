import { leastBy } from '../collections/least-by.js';
import { editDistance } from '../comparators/measures/edit-distance.js';

const NEAR_EDITS = 3;
const MOST_LISTED = 20;

/** The remedy for a name that is not among the known ones: the likely typo, or else the choices. */
export function suggestion(name: string, known: readonly string[]): string {
  const distanceTo = (other: string): number =>
    editDistance(name.toLowerCase(), other.toLowerCase(), NEAR_EDITS);
  const nearest = leastBy(known, distanceTo);
  if (nearest !== undefined && distanceTo(nearest) <= Math.min(NEAR_EDITS, name.length / 2)) {
    return `Did you mean "${nearest}"?`;
  }
  const rest = known.length > MOST_LISTED ? `, and ${known.length - MOST_LISTED} more` : '';
  return `Choose from: ${known.slice(0, MOST_LISTED).join(', ')}${rest}.`;
}
