// Chooses, from counts alone, which of a site's rows an enquiry should look at.
import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { allOf, anyOf, type Expression, NEVER } from '../../../core/logic/expression.js';
import type { WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import type { Question } from '../../tree/question.js';

/** A lead is likely to be a match's if it is expected to give no more rows than this. */
const ROWS_OF_LIKELY_LEAD = 5;

/** The most rows that are expected of the likely leads on one comparison, and of those on several. */
const LIKELY_ROWS = { single: 20, joint: 12 };

/** Leads on several comparisons are made of the rarest few, and join three at most. */
const JOINED = { rarest: 8, most: 3 };
const MOST_JOINT_LEADS = 16;

/** Each is a candidate to the site's budget, though only a few are tested. */
const NEIGHBOUR_ROWS = 300;

export interface Lead {
  readonly expression: Expression;
  /** The most rows that it can give. */
  readonly most: number;
}

interface Agreement extends Lead {
  readonly comparison: number;
}

interface JointLead {
  /** From the rarest. */
  readonly parts: readonly Agreement[];
  readonly expected: number;
}

/** Each is selected in turn, and so gives the rows that the earlier ones have left. */
export interface Selections {
  /** From the surest. The enquiry's matches are sought among these. */
  readonly likely: readonly Expression[];
  /** Rows that share something less rare. */
  readonly neighbours: Expression;
}

/** For each level of each comparison: the most rows at which it holds, or undefined if counts do not say. */
export type LevelRows = readonly (readonly (number | undefined)[])[];

/** However the attributes depend on each other, the selections give no more than `room` rows. */
export function chooseSelections(
  question: Question,
  comparisons: readonly WeighedComparison[],
  counts: { readonly levels: LevelRows; readonly rows: number },
  room: number,
): Selections {
  const levelsOf = (comparison: number, end?: number): Agreement[] =>
    at(counts.levels, comparison)
      .slice(0, end)
      .flatMap((most = 0, level) =>
        most > 0
          ? { comparison, most, expression: at(at(question.comparisons, comparison).conditions, level) }
          : [],
      );
  const singles = rarestFirst(comparisons.flatMap((_, comparison) => levelsOf(comparison)));
  const rare = leadsWithin(
    singles.filter(({ most }) => most <= ROWS_OF_LIKELY_LEAD),
    Math.min(room, LIKELY_ROWS.single),
  );

  const agreements = comparisons.flatMap(({ agreeing }, comparison): Agreement[] => {
    const levels = levelsOf(comparison, Math.max(1, agreeing));
    const isTaken = levels.every((level) => rare.some(({ expression }) => expression === level.expression));
    return isTaken ? [] : [{ comparison, ...eitherOf(levels) }];
  });
  const joint: JointLead[] = [];
  for (const lead of jointLeads(rarestFirst(agreements).slice(0, JOINED.rarest), comparisons, counts.rows)) {
    const tried = [...joint, lead];
    const expected = tried.reduce((sum, own) => sum + own.expected, 0);
    if (
      tried.length <= MOST_JOINT_LEADS &&
      expected <= LIKELY_ROWS.joint &&
      boundOf(tried) <= room - rowsOf(rare)
    ) {
      joint.push(lead);
    }
  }

  const neighbours = leadsWithin(
    singles.slice(rare.length),
    Math.min(NEIGHBOUR_ROWS, room - rowsOf(rare) - boundOf(joint)),
  );
  // Attributes that depend on each other give far more rows than expected. The surer half is kept clear of those.
  const half = Math.ceil(joint.length / 2);
  const halves = [joint.slice(0, half), joint.slice(half)].map((leads) =>
    anyOf(leads.map(({ parts }) => allOf(parts.map(({ expression }) => expression)))),
  );
  return {
    likely: [eitherOf(rare).expression, ...halves].filter((expression) => expression !== NEVER),
    neighbours: eitherOf(neighbours).expression,
  };
}

export function rarestFirst<Own extends Lead>(leads: readonly Own[]): Own[] {
  return leads.toSorted((left, right) => left.most - right.most);
}

/** The first of the leads, for as long as they can give no more than this many rows. */
export function leadsWithin(leads: readonly Lead[], rows: number): Lead[] {
  let left = rows;
  return leads.filter(({ most }) => (left -= most) >= 0);
}

export function eitherOf(leads: readonly Lead[]): Lead {
  return { expression: anyOf(leads.map(({ expression }) => expression)), most: rowsOf(leads) };
}

function rowsOf(leads: readonly Lead[]): number {
  return leads.reduce((sum, { most }) => sum + most, 0);
}

/** Every row of a joint lead is one of its rarest part's. */
function boundOf(leads: readonly JointLead[]): number {
  return rowsOf([...new Set(leads.map(({ parts }) => at(parts, 0)))]);
}

/** The likely ones that need all of their parts to be so, from the surest. */
function jointLeads(
  agreements: readonly Agreement[],
  comparisons: readonly WeighedComparison[],
  rows: number,
): JointLead[] {
  const shareGiven = (part: Agreement, earlier: readonly Agreement[]): number =>
    Math.max(
      Math.min(1, part.most / rows),
      ...earlier.map(({ comparison }) => kinShare(at(comparisons, part.comparison), comparison)),
    );
  const likely: JointLead[] = [];
  let open: JointLead[] = [{ parts: [], expected: rows }];
  for (const size of range(1, JOINED.most + 1)) {
    const longer = open.flatMap(({ parts, expected }) =>
      agreements
        .slice(size === 1 ? 0 : agreements.indexOf(at(parts, size - 2)) + 1)
        .map((part) => ({ parts: [...parts, part], expected: expected * shareGiven(part, parts) })),
    );
    const needed = longer.filter(
      ({ parts }) => !likely.some((shorter) => shorter.parts.every((part) => parts.includes(part))),
    );
    likely.push(...needed.filter(({ expected }) => expected <= ROWS_OF_LIKELY_LEAD));
    open = needed.filter(({ expected }) => expected > ROWS_OF_LIKELY_LEAD);
  }
  return likely.sort((left, right) => left.expected - right.expected);
}

/** How often the comparison is assumed to agree, in a non-match for which the other one does. */
function kinShare({ travelsWith, chances }: WeighedComparison, other: number): number {
  return travelsWith.flat().includes(other) ? (at(chances, 0).together?.u ?? 0) : 0;
}
