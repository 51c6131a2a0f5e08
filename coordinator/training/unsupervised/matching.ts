// An enquiry's candidates compete. Most enquiries have one match at most, so a candidate that has a better rival
// is probably kin: that is how training tells a household from a person without labels. How often an enquiry
// does have further matches is learned too, so that a file with duplicates is not misread.
import type { Observations } from './observations.js';

export interface Matching {
  /** The chance that an enquiry has a match. */
  readonly any: number;
  /** The mean number of further matches of one that has, taken to be Poisson. */
  readonly further: number;
}

export interface Beliefs {
  /** For each pair, the chance that it is a match. */
  readonly posteriors: Float64Array;
  /**
   * The chance that it is not, while another row is. Kin are learned from these pairs alone. A sole candidate
   * might be either, and kin that could take those in would in the end take every match.
   */
  readonly beaten: Float64Array;
}

export const USUAL_MATCHING: Matching = { any: 0.5, further: 0.05 };

export function matchesPerEnquiry({ any, further }: Matching): number {
  return any * (1 + further);
}

/** The likeliest way of having this many matches an enquiry. */
export function matchingFrom(matches: number): Matching {
  const any = Math.min(0.99, matches / (1 + USUAL_MATCHING.further));
  return { any, further: matches / any - 1 };
}

/** From each candidate's weight in bits: the chance that it is a match, and the matching that those imply. */
export function weighCandidates(
  { enquiries, rows }: Observations,
  bits: Float64Array,
  { any, further }: Matching,
): Beliefs & { matching: Matching } {
  const posteriors = new Float64Array(bits.length);
  const beaten = new Float64Array(bits.length);
  let matched = 0;
  let matches = 0;
  for (const [enquiry, { firstPair, candidates }] of enquiries.entries()) {
    // With x = further * 2^bits / rows for each candidate, and q = x / (1 + x), summing over every set of
    // candidates gives odds of any / (1 - any) * e^-further * product(1 + x) * sum(q) / further that there is
    // a match. Given that, a candidate is one with the chance q * (1 + sum(q) - q) / sum(q).
    const own = posteriors.subarray(firstPair, firstPair + candidates);
    let logProduct = 0;
    let sum = 0;
    for (let index = 0; index < candidates; index++) {
      const x = (further * 2 ** Math.min(900, bits[firstPair + index] ?? 0)) / rows;
      logProduct += Math.log1p(x);
      sum += own[index] = x / (1 + x);
    }
    if (sum > 0) {
      const logOdds = Math.log(any / (1 - any)) - further + logProduct + Math.log(sum / further);
      const hasMatch = 1 / (1 + Math.exp(-logOdds));
      own.forEach((q, index) => {
        matches += own[index] = Math.min(1, (hasMatch * q * (1 + (sum - q))) / sum);
      });
      matched += hasMatch;
      for (let pair = firstPair; pair < (enquiries[enquiry + 1]?.firstPair ?? bits.length); pair++) {
        beaten[pair] = Math.max(0, hasMatch - (posteriors[pair] ?? 0));
      }
    }
  }
  // As if there were one more enquiry, of the usual kind.
  const matching = {
    any: (matched + USUAL_MATCHING.any) / (enquiries.length + 1),
    further: (Math.max(0, matches - matched) + USUAL_MATCHING.further) / (matched + 1),
  };
  return { posteriors, beaten, matching };
}

/**
 * For each marked pair, the chance that it is beaten by another marked one: the match shares its home too. If a
 * namesake elsewhere could make kin of the true match, that match would teach that kin look just like matches.
 */
export function beatenWithin(
  { enquiries }: Observations,
  { posteriors, beaten }: Beliefs,
  marks: Uint8Array,
): Float64Array {
  const within = new Float64Array(marks.length);
  for (const [enquiry, { firstPair, candidates }] of enquiries.entries()) {
    let matches = 0;
    for (let pair = firstPair; pair < firstPair + candidates; pair++) {
      matches += (marks[pair] ?? 0) * (posteriors[pair] ?? 0);
    }
    const end = matches > 0 ? (enquiries[enquiry + 1]?.firstPair ?? marks.length) : 0;
    for (let pair = firstPair; pair < end; pair++) {
      within[pair] = Math.max(0, Math.min(beaten[pair] ?? 0, matches - (posteriors[pair] ?? 0)));
    }
  }
  return within;
}
