import { formatCount } from '../../../core/format/numbers.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import type { Budgets } from '../../../proto/generated/matchtree/v1/agent.js';
import { MOST_TESTED, type Probe } from './probe.js';

/** A site does not say what is left of a budget, so the rest is kept for the partner's other work. */
const SHARE = { ofDay: 0.5, ofMinute: 0.8 };

/** What an enquiry usually selects at most. One that is short of room selects fewer of its neighbours. */
const USUAL_CANDIDATES = 400;

/** For a site that sets no limit of its own. */
const MOST_CANDIDATES = 5000;

/** With more of the sample too large to ask about, the rest would no longer stand for the file. */
const MOST_LEFT_OUT = 0.1;

/** Fewer would teach next to nothing. */
const FEWEST_ENQUIRIES = 50;

/** The most that training will take from each of a site's budgets. */
export interface Spending {
  readonly enquiries: number;
  readonly predicates: number;
  readonly candidates: number;
  readonly answers: number;
}

export interface SpendingPlan extends Spending {
  readonly enquiriesPerMinute: number;
  readonly candidatesPerEnquiry: number;
  /** The day's budget that made the sample smaller than was wanted. */
  readonly limitedBy: keyof Spending | undefined;
}

const MEASURES = ['enquiries', 'predicates', 'candidates', 'answers'] as const;

/** Keeps the first of the probes, as many as the budgets allow. */
export function planSpending(
  wanted: readonly Probe[],
  { enquiriesPerMinute = Infinity, perEnquiry, perDay }: Partial<Budgets> = {},
): { probes: Probe[]; plan: SpendingPlan } {
  const candidatesPerEnquiry = Math.min(MOST_CANDIDATES, perEnquiry?.candidates ?? Infinity);
  const needOf = ({ question, borrowed }: Probe): Spending => ({
    enquiries: 1,
    predicates: question.predicates.filter(({ kind }) => kind === 'agrees').length + borrowed.length,
    candidates: Math.max(MOST_TESTED, Math.min(USUAL_CANDIDATES, candidatesPerEnquiry)),
    answers: question.predicates.length * MOST_TESTED,
  });
  const passedBy = (need: Spending): keyof Spending | undefined =>
    MEASURES.find((measure) => need[measure] > (perEnquiry?.[measure] ?? Infinity));

  const tooLarge = wanted.map(needOf).filter((need) => passedBy(need) !== undefined);
  const [need] = tooLarge;
  const passed = need && passedBy(need);
  if (need !== undefined && passed !== undefined && tooLarge.length > MOST_LEFT_OUT * wanted.length) {
    throw tooSmall(
      `${perEnquiry?.[passed] ?? 0} ${passed} an enquiry, and training needs ${formatCount(need[passed])}`,
    );
  }

  const allowance = (measure: keyof Spending): number =>
    Math.floor(SHARE.ofDay * (perDay?.[measure] ?? Infinity));
  const total = { enquiries: 0, predicates: 0, candidates: 0, answers: 0 };
  const probes: Probe[] = [];
  let limitedBy: keyof Spending | undefined;
  for (const one of wanted.filter((own) => passedBy(needOf(own)) === undefined)) {
    const own = needOf(one);
    limitedBy = MEASURES.find((measure) => total[measure] + own[measure] > allowance(measure));
    if (limitedBy !== undefined) {
      break;
    }
    MEASURES.forEach((measure) => (total[measure] += own[measure]));
    probes.push(one);
  }
  if (limitedBy !== undefined && probes.length < Math.min(wanted.length, FEWEST_ENQUIRIES)) {
    throw tooSmall(
      `${perDay?.[limitedBy] ?? 0} ${limitedBy} a day, and half of that is too little for ${FEWEST_ENQUIRIES} enquiries`,
    );
  }
  if (enquiriesPerMinute === 0) {
    throw tooSmall('0 enquiries a minute');
  }

  const plan = {
    ...total,
    candidates: Math.min(allowance('candidates'), probes.length * candidatesPerEnquiry),
    enquiriesPerMinute: Math.max(1, Math.floor(SHARE.ofMinute * enquiriesPerMinute)),
    candidatesPerEnquiry,
    limitedBy,
  };
  return { probes, plan };
}

function tooSmall(budget: string): MatchtreeError {
  return new MatchtreeError('incomplete', `The site's budget is ${budget}. Ask the site for a larger one.`);
}
