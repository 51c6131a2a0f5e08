import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import type { Thresholds } from '../../model/common-definition.js';
import type { Decision } from '../../model/matcher.js';
import { groupCandidates } from './group-candidates.js';
import type { Link } from '../links.js';
import type { GroupedRow } from './read-groups.js';

/** A margin is a whole number. */
const MARGIN_PER_PROBABILITY = 1_000_000;

export interface Grouping {
  readonly rows: readonly GroupedRow[];
  readonly thresholds: Thresholds;
}

/** From the links of single rows: for each group, in the file's order, its reported candidates from the likeliest. */
export function groupLinks(links: readonly Link[], { rows, thresholds }: Grouping): Link[][] {
  const byRow = groupBy(links, ({ leftId }) => leftId);
  return Array.from(
    groupBy(rows, ({ group }) => group),
    ([group, members]) => {
      const spellings = members
        .filter(({ frequency }) => frequency > 0)
        .map(({ id, frequency }) => ({
          frequency,
          candidates: (byRow.get(id) ?? []).map((link) => ({
            id: link.rightId,
            probability: link.probability,
            link,
          })),
        }));
      return groupCandidates(spellings).flatMap(({ probability, support }): Link[] => {
        const own = support.map(({ link }) => link);
        const decision = decisionOf(probability, own, spellings.length, thresholds);
        const leading = at(own, 0);
        const margin = Math.round(Math.max(0, probability - thresholds.possible) * MARGIN_PER_PROBABILITY);
        return decision === 'non-match'
          ? []
          : [{ ...leading, leftId: group, spellingId: leading.leftId, decision, probability, margin }];
      });
    },
  );
}

/** Spellings that all agree decide for themselves, since a matcher may round its own way at a threshold. */
function decisionOf(
  probability: number,
  links: readonly Link[],
  spellings: number,
  thresholds: Thresholds,
): Decision {
  const matches = links.filter(({ decision }) => decision === 'match').length;
  if (matches === spellings || (matches > 0 && probability >= thresholds.match)) {
    return 'match';
  }
  return links.length === spellings || probability >= thresholds.possible ? 'possible' : 'non-match';
}
