/** A comparator as a model file writes it. */
import Type, { type Static, type TObject } from 'typebox';
import { normalisePersonName } from '../values/names.js';
import { PreparationSteps } from '../values/preparation-schema.js';
import type { PreparationStep } from '../values/preparation-step.js';
import { problemWithSteps } from '../values/prepare.js';
import {
  type Comparator,
  COMPARATOR_KINDS,
  isAmong,
  OVERLAP_KINDS,
  SPELLING_KINDS,
  TOKEN_KINDS,
  type TokenFrequencies,
  type Tokenisation,
  TOLERANCE_KINDS,
  type ToleranceKind,
  UNSHARED_SIDES,
  WORD_AGREEMENTS,
  type WordAlignmentComparator,
} from './kinds.js';
import { TOLERANCE_DIGITS } from './measures/numbers.js';
import { NO_FREQUENCIES } from './measures/word-alignment.js';
import { MOST_DIMENSIONS, problemWithVectors } from './packed-vectors.js';
import { outOfRange } from './ranges.js';

const Count = Type.Integer({ minimum: 0 });

export const COMPARATOR_SETTINGS = {
  comparator: Type.Optional(Type.Enum(COMPARATOR_KINDS)),
  max: Type.Optional(
    Type.Union([Count, Type.Literal('by-length')], { description: 'a whole number from 0, or "by-length"' }),
  ),
  min: Type.Optional(Type.Number()),
  of: Type.Optional(Type.Enum(UNSHARED_SIDES)),
  tokens: Type.Optional(Type.Enum(TOKEN_KINDS)),
  wordsAgree: Type.Optional(Type.Enum(WORD_AGREEMENTS)),
  ignoreLeadingZeros: Type.Optional(Type.Boolean()),
  frequencies: Type.Optional(
    Type.Object(
      { documents: Count, tokens: Type.Record(Type.String(), Count) },
      { additionalProperties: false },
    ),
  ),
  vectors: Type.Optional(
    Type.Object(
      {
        dimensions: Type.Integer({ minimum: 1, maximum: MOST_DIMENSIONS }),
        words: Type.String({ minLength: 1 }),
        components: Type.String(),
      },
      { additionalProperties: false },
    ),
  ),
  groups: Type.Optional(Type.Array(Type.Array(Type.String(), { minItems: 2 }), { minItems: 1 })),
  within: Type.Optional(Type.Number()),
  metres: Type.Optional(Type.Number()),
  km: Type.Optional(Type.Number()),
  miles: Type.Optional(Type.Number()),
  prepare: Type.Optional(PreparationSteps),
};

export type WrittenComparator = Static<TObject<typeof COMPARATOR_SETTINGS>>;

type Kind = (typeof COMPARATOR_KINDS)[number];
type Setting = Exclude<keyof WrittenComparator, 'comparator' | 'prepare'>;

/** Told the setting at fault, or undefined if the fault is that one is lacking. */
type Report = (key: string | undefined, problem: string) => void;

const TAKEN_BY: readonly (readonly [Setting, readonly Kind[]])[] = [
  ['max', ['edit-distance', 'unshared']],
  ['min', [...SPELLING_KINDS, ...OVERLAP_KINDS, 'tf-idf', 'word-alignment']],
  ['of', ['unshared']],
  ['tokens', [...OVERLAP_KINDS, 'unshared', 'tf-idf']],
  ['wordsAgree', OVERLAP_KINDS],
  ['ignoreLeadingZeros', [...OVERLAP_KINDS, 'unshared', 'tf-idf']],
  ['frequencies', ['tf-idf', 'word-alignment']],
  ['vectors', ['word-alignment']],
  ['groups', ['nickname']],
  ['within', TOLERANCE_KINDS],
  ['metres', ['distance']],
  ['km', ['distance']],
  ['miles', ['distance']],
];

const UNITS = ['metres', 'km', 'miles'] as const;
const METRES_IN = { metres: 1, km: 1000, miles: 1609.344 };

const TOLERANCES: Readonly<Record<ToleranceKind, string>> = {
  number: 'how large a difference',
  percent: 'how many percent',
  days: 'how many days',
  years: 'how many years',
};

/** After a problem, the result is only a stand-in. The caller must check that `comparator` is given. */
export function readComparator(written: WrittenComparator, report: Report): Comparator {
  const kind = written.comparator;
  if (kind === undefined) {
    return { kind: 'exact' };
  }
  for (const [setting, kinds] of TAKEN_BY) {
    if (written[setting] !== undefined && !kinds.includes(kind)) {
      const other = kinds.length === 1 ? `"${kinds.join()}"` : `one of ${kinds.join(', ')}`;
      report(setting, `"${kind}" takes no "${setting}". Remove it, or use ${other}.`);
    }
  }

  const comparator = readSettings(kind, written, report);
  const problem = outOfRange(comparator);
  if (problem !== undefined) {
    const setting = problem.setting === 'metres' ? (unitsGiven(written)[0] ?? 'metres') : problem.setting;
    report(
      setting,
      `"${setting}" of "${kind}" cannot be ${String(written[setting])}. Make it ${problem.allowed}.`,
    );
  }

  const steps = written.prepare ?? [];
  const stepProblem = problemWithSteps(steps);
  if (stepProblem !== undefined) {
    report('prepare', stepProblem);
  }
  return steps.length === 0 ? comparator : { kind: 'prepared', steps, comparator };
}

/** Leaves out settings that have their defaults. */
export function writeComparator(comparator: Comparator): WrittenComparator {
  if (comparator.kind === 'prepared') {
    const inner = writeComparator(comparator.comparator);
    const steps = [...comparator.steps, ...(inner.prepare ?? [])];
    return { ...inner, prepare: steps.map(writeStep) };
  }
  if (comparator.kind === 'nickname') {
    const groups = comparator.groups?.map((names) => [...names]);
    return { comparator: 'nickname', ...(groups === undefined ? {} : { groups }) };
  }
  if (comparator.kind === 'word-alignment') {
    const { kind, min, frequencies, vectors } = comparator;
    return {
      comparator: kind,
      min,
      ...(frequencies.documents > 0 && { frequencies }),
      ...(vectors && { vectors }),
    };
  }
  if (!('tokens' in comparator) || comparator.kind === 'unshared') {
    const { kind, ...settings } = comparator;
    return { comparator: kind, ...settings };
  }
  const { kind, min, tokens, ignoreLeadingZeros } = comparator;
  return {
    comparator: kind,
    min,
    ...(tokens === 'words' ? {} : { tokens }),
    ...(ignoreLeadingZeros === true ? { ignoreLeadingZeros } : {}),
    ...(kind === 'tf-idf' ? { frequencies: comparator.frequencies } : wordAgreementOf(comparator)),
  };
}

function writeStep(step: PreparationStep): Static<typeof PreparationSteps>[number] {
  if (typeof step === 'string' || !('drop' in step)) {
    return step;
  }
  return { drop: typeof step.drop === 'string' ? step.drop : [...step.drop] };
}

function readSettings(kind: Kind, written: WrittenComparator, report: Report): Comparator {
  const needed = (setting: Setting, what: string, example: number): number => {
    report(undefined, `"${kind}" needs to know ${what}. Add "${setting}: ${example}", for example.`);
    return example;
  };
  const similarity = (): number => written.min ?? needed('min', 'the least similarity that agrees', 0.8);

  if (kind === 'edit-distance') {
    const max = written.max ?? needed('max', 'how many edits to allow', 1);
    return max === 0 ? { kind: 'exact' } : { kind, max };
  }
  if (kind === 'nickname') {
    return written.groups === undefined ? { kind } : { kind, groups: readGroups(written.groups, report) };
  }
  if (isAmong(SPELLING_KINDS, kind)) {
    return { kind, min: similarity() };
  }
  if (isAmong(OVERLAP_KINDS, kind)) {
    const min =
      kind === 'shared' ? (written.min ?? needed('min', 'how many tokens to ask for', 2)) : similarity();
    return { kind, min, ...readTokenisation(written), ...wordAgreementOf(written) };
  }
  if (kind === 'unshared') {
    const { max = 0, of = 'either' } = written;
    if (max === 'by-length') {
      report('max', '"by-length" is for "edit-distance". Write how many tokens may be unshared.');
    }
    return { kind, max: max === 'by-length' ? 0 : max, of, ...readTokenisation(written) };
  }
  if (kind === 'tf-idf') {
    return {
      kind,
      min: similarity(),
      ...readTokenisation(written),
      frequencies: readFrequencies(written, report),
    };
  }
  if (kind === 'word-alignment') {
    const frequencies = written.frequencies === undefined ? NO_FREQUENCIES : readFrequencies(written, report);
    return { kind, min: similarity(), frequencies, ...readVectors(written, report) };
  }
  if (isAmong(TOLERANCE_KINDS, kind)) {
    return { kind, within: written.within ?? needed('within', `${TOLERANCES[kind]} to allow`, 1) };
  }
  if (kind === 'distance') {
    return {
      kind,
      metres: readMetres(written, report) ?? needed('metres', 'how far apart places may be', 100),
    };
  }
  return { kind };
}

function readTokenisation({ tokens = 'words', ignoreLeadingZeros }: WrittenComparator): Tokenisation {
  return ignoreLeadingZeros === true ? { tokens, ignoreLeadingZeros } : { tokens };
}

function wordAgreementOf({
  wordsAgree,
}: Pick<WrittenComparator, 'wordsAgree'>): Pick<WrittenComparator, 'wordsAgree'> {
  return wordsAgree === undefined ? {} : { wordsAgree };
}

function readGroups(groups: readonly (readonly string[])[], report: Report): string[][] {
  const normalised = groups.map((names) => names.map((name) => normalisePersonName(name)));
  if (normalised.some((names) => names.includes(''))) {
    report('groups', 'a name in "groups" has no letters or digits. Remove it.');
  }
  return normalised;
}

function readFrequencies({ frequencies }: WrittenComparator, report: Report): TokenFrequencies {
  if (frequencies === undefined) {
    report(
      undefined,
      '"tf-idf" needs to know how common each token is. Add "frequencies: { documents: 1000, tokens: { the: 600 } }" with your own counts, or use "cosine".',
    );
    return { documents: 0, tokens: {} };
  }
  if (Object.values(frequencies.tokens).some((holders) => holders > frequencies.documents)) {
    report(
      'frequencies',
      `a token is counted in more than all ${frequencies.documents} documents. Count it once for each document that holds it.`,
    );
  }
  return frequencies;
}

function readVectors(
  { vectors }: WrittenComparator,
  report: Report,
): Pick<WordAlignmentComparator, 'vectors'> {
  const problem = vectors && problemWithVectors(vectors);
  if (problem !== undefined) {
    report('vectors', problem);
  }
  return vectors === undefined ? {} : { vectors };
}

function unitsGiven(written: WrittenComparator): (typeof UNITS)[number][] {
  return UNITS.filter((unit) => written[unit] !== undefined);
}

function readMetres(written: WrittenComparator, report: Report): number | undefined {
  const [unit, second] = unitsGiven(written);
  if (unit === undefined) {
    return undefined;
  }
  if (second !== undefined) {
    report(second, `"distance" has both "${unit}" and "${second}". Keep one of them.`);
  }
  return Number(((written[unit] ?? 0) * METRES_IN[unit]).toPrecision(TOLERANCE_DIGITS));
}
