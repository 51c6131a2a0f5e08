import { plural } from '../../../core/format/numbers.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { Random } from '../../../core/synthetic/random.js';
import { blockPairs } from '../blocking/block-pairs.js';
import { chooseBlocker } from '../blocking/choose-blocker.js';
import type { Examples, LabelledPair, Pair } from '../supervised/examples.js';
import type { TrainOptions } from '../supervised/train-options.js';
import type { HeldLabels } from './hold-labelled.js';
import { NonMatchSampler } from './sample-non-matches.js';
import { drawn, stratifiedSplit } from './split.js';

export const USUAL_ABSENT = 0.2;

/** With matches only, each enquiry brings up to 25 pairs, and many more would not train in minutes. */
const USUAL_MOST_ENQUIRIES = 2500;

export interface ExampleOptions extends Pick<TrainOptions, 'blocker' | 'compareOnly'> {
  /** The share of the labels that is kept from training, to test the model on. */
  readonly holdout?: number | undefined;
  /** With matches only: the share of all pairs that sampled non-matches make up. */
  readonly nonMatches?: number | undefined;
  /** With matches only: the share of enquiries whose matches are removed. */
  readonly absent?: number | undefined;
  /** The most enquiries to train on. */
  readonly sample?: number | undefined;
}

/** What was made up for labels that are all matches. */
export interface Sampling {
  readonly nonMatches: number;
  readonly share: number;
  readonly absentEnquiries: number;
  readonly enquiries: number;
  /** Those that have a match but were too many to use. */
  readonly unusedEnquiries: number;
  /** Of the non-matches that pass the blocker, the share that was taken. Null without a blocker. */
  readonly shareOfCandidates: number | null;
}

export interface MadeExamples {
  readonly examples: Examples;
  readonly holdout: readonly LabelledPair[];
  readonly sampling: Sampling | undefined;
  /** The one that was given, or from whose candidates non-matches were drawn. */
  readonly blocker: TrainOptions['blocker'];
}

export async function makeExamples(
  { entity, columns }: Pick<Examples, 'entity' | 'columns'>,
  labels: HeldLabels,
  options: ExampleOptions,
  random: Random,
): Promise<MadeExamples> {
  // Only positions and labels go any further: no id, and no other column of a label's row.
  const bare = ({ left, right, isMatch }: LabelledPair): LabelledPair => ({ left, right, isMatch });
  const { rest: pairs, heldOut } = stratifiedSplit(labels.pairs.map(bare), options.holdout ?? 0, random);
  if (options.holdout !== undefined && !heldOut.some(({ isMatch }) => isMatch)) {
    throw badInput(`--holdout ${options.holdout} holds out no match. Give a larger share, or more labels.`);
  }
  const examples: Examples = {
    entity,
    columns,
    left: labels.held.left.records,
    right: labels.held.right.records,
    pairs,
    validation: labels.validation.map(bare),
    removed: [],
    areTables: labels.areTables,
  };
  if (labels.pairs.every(({ isMatch }) => isMatch)) {
    return withNonMatches(examples, heldOut, options, random);
  }
  if (options.nonMatches !== undefined || options.absent !== undefined) {
    const count = labels.pairs.filter(({ isMatch }) => !isMatch).length;
    throw badInput(
      `${options.absent === undefined ? '--non-matches' : '--absent'} is for labels that are all matches, and ` +
        `these have ${plural(count, 'non-match', 'non-matches')}. Leave out the flag, or those rows.`,
    );
  }
  return { examples, holdout: heldOut, sampling: undefined, blocker: options.blocker };
}

/** An enquiry with no listed match may just be unlabelled, so only those that have one get non-matches. */
async function withNonMatches(
  examples: Examples,
  heldOut: readonly LabelledPair[],
  options: ExampleOptions,
  random: Random,
): Promise<MadeExamples> {
  const trainingMatches = [...examples.pairs, ...examples.validation].filter(({ isMatch }) => isMatch);
  const { blocker, candidates } = blockingFor(examples, trainingMatches, options);
  const sampler = new NonMatchSampler(examples, [...trainingMatches, ...heldOut], candidates, random);
  sampler.exclude(examples.validation);

  const matched = enquiriesOf(examples.pairs);
  const used = new Set(drawn(matched, options.sample ?? USUAL_MOST_ENQUIRIES, random));
  const enquiries = matched.filter((left) => used.has(left));
  const absentShare = examples.areTables ? (options.absent ?? USUAL_ABSENT) : 0;
  // An enquiry that has another match in another list would not be left with none.
  const elsewhere = new Set(enquiriesOf([...examples.validation, ...heldOut]));
  const removable = enquiries.filter((left) => !elsewhere.has(left));
  const absent = new Set(drawn(removable, Math.round(enquiries.length * absentShare), random));
  const kept = examples.pairs.filter(({ left }) => used.has(left) && !absent.has(left));
  const removed = examples.pairs
    .filter(({ left }) => absent.has(left))
    .map(({ left, right }) => ({ left, right }));

  const completed = async (list: readonly LabelledPair[]): Promise<readonly LabelledPair[]> =>
    list.every(({ isMatch }) => isMatch)
      ? [...list, ...(await sampler.sample(enquiriesOf(list), list.length, options.nonMatches)).pairs]
      : list;
  const holdout = await completed(heldOut);
  const validation = await completed(examples.validation);
  const sampled = await sampler.sample(enquiries, kept.length, options.nonMatches);
  const pairs = [...kept, ...sampled.pairs];
  const { all, taken } = sampled.candidates;
  return {
    examples: { ...examples, pairs, validation, removed },
    holdout,
    blocker,
    sampling: {
      nonMatches: sampled.pairs.length,
      share: sampled.pairs.length / Math.max(1, pairs.length),
      absentEnquiries: absent.size,
      enquiries: enquiries.length,
      unusedEnquiries: matched.length - enquiries.length,
      shareOfCandidates: candidates === undefined ? null : all === 0 ? 1 : taken / all,
    },
  };
}

function blockingFor(
  examples: Examples,
  matches: readonly Pair[],
  { blocker, compareOnly = false }: ExampleOptions,
): { blocker: TrainOptions['blocker']; candidates?: readonly Int32Array[] } {
  if (blocker === 'none' || !examples.areTables) {
    return { blocker };
  }
  return blocker === undefined
    ? (chooseBlocker(examples.entity, examples, matches, { compareOnly }) ?? { blocker })
    : { blocker, candidates: blockPairs(blocker, examples) };
}

function enquiriesOf(pairs: readonly Pair[]): number[] {
  return [...new Set(pairs.map(({ left }) => left))];
}
