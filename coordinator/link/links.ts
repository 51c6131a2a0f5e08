import { stringify } from 'csv-stringify/sync';
import { compareIds } from '../enquiry/findings.js';
import type { Assessment, Decision, Reason } from '../model/matcher.js';
import { guardText } from '../../core/tables/spreadsheet-text.js';

const WEIGHT_DECIMALS = 4;
const PROBABILITY_DECIMALS = 6;

export const LINKS_HEADER = 'left_id,right_id,decision,probability,weight\n';

/** A row of the output. */
export interface Link {
  readonly leftId: string;
  /** Where `leftId` is a group: the row of it that the weight and the reasons are about. */
  readonly spellingId?: string;
  readonly rightId: string;
  readonly decision: Decision;
  readonly probability: number;
  /** Rounded as it is printed, so that rows which show the same weight are in the order of their ids. */
  readonly weight: number;
  readonly margin: number;
  readonly reasons: readonly Reason[];
}

export function linksOf(leftId: string, matches: readonly (Assessment & { readonly id: string })[]): Link[] {
  return matches
    .map(({ id, decision, probability, weight, margin, reasons }) => ({
      leftId,
      rightId: id,
      decision,
      probability,
      weight: Number(weight.toFixed(WEIGHT_DECIMALS)),
      margin,
      reasons,
    }))
    .sort((left, right) => right.weight - left.weight || compareIds(left.rightId, right.rightId));
}

export function formatLinks(links: readonly Link[]): string {
  return stringify(
    links.map(({ leftId, rightId, decision, probability, weight }) => [
      guardText(leftId),
      guardText(rightId),
      decision,
      probability.toFixed(PROBABILITY_DECIMALS),
      weight.toFixed(WEIGHT_DECIMALS),
    ]),
  );
}
