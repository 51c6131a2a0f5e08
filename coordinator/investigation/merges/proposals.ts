import type { Match } from '../../api/schemas/matches.js';
import type { Settings } from '../../api/schemas/settings.js';
import type { Found, Origin } from '../../store/review-queue.js';
import type { Write } from '../../store/writes.js';
import { recordKey } from '../entities/keys.js';
import type { Description } from '../entities/readings.js';
import { exactAttributes } from './record-dates.js';
import { compileRules } from './rules.js';

/** A description, and a record that a site gave for it. */
export interface Pair extends Pick<Origin, 'owner' | 'purpose'>, Pick<Found, 'site' | 'dataset'> {
  readonly description: Description;
  readonly id: string;
  /** Null once they have expired. */
  readonly values: Match['record'];
  /** The attributes in which the two agree exactly. */
  readonly exact: readonly string[];
  readonly foundAt: string;
}

export interface Proposal extends Pair {
  readonly rule: string;
  /** That which confirmed it, if it is no `match`. */
  readonly review: string | null;
}

/**
 * Notes the matches that an automatic rule chooses, to go in with the answer itself. Hooks may be slow, so the
 * merges are made afterwards, in the background.
 */
export function proposalsWrites(
  { mergeRules }: Pick<Settings, 'mergeRules'>,
  { owner, purpose }: Pick<Origin, 'owner' | 'purpose'>,
  found: readonly Found[],
  isChosen: (match: Match) => boolean = ({ decision }) => decision === 'match',
): Write[] {
  const automatic = mergeRules.filter((rule) => rule.automatic);
  if (automatic.length === 0) {
    return [];
  }
  const ruleFor = compileRules(automatic);
  const proposals = found.flatMap((one) =>
    one.matches.filter(isChosen).flatMap((match): Proposal[] => {
      const { description, site, dataset } = one;
      const foundAt = (one.readAt ?? new Date()).toJSON();
      const { id, record: values, review } = match;
      const exact = exactAttributes(match);
      const rule = ruleFor(one, match)?.name;
      return rule === undefined || id === null
        ? []
        : [{ owner, purpose, description, site, dataset, id, values, exact, foundAt, rule, review }];
    }),
  );
  const write = {
    text: `INSERT INTO coordinator.proposals (description_key, record_key, proposal, found_at)
           SELECT * FROM unnest($1::text[], $2::text[], $3::json[], $4::timestamptz[])`,
    values: [
      proposals.map(({ description }) => description.key),
      proposals.map(recordKey),
      proposals.map((proposal) => JSON.stringify(proposal)),
      proposals.map(({ values, foundAt }) => values && foundAt),
    ],
  };
  return proposals.length === 0 ? [] : [write];
}
