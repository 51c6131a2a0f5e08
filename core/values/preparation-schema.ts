import Type from 'typebox';
import { NOISE_LISTS, PLAIN_STEPS } from './preparation-step.js';

/** Every step runs on every value of an index build. */
const MAX_STEPS = 16;
const MAX_PATTERN_LENGTH = 1000;

const CLOSED = { additionalProperties: false };

const Step = Type.Union(
  [
    Type.Enum(PLAIN_STEPS),
    Type.Object({ keep: Type.String({ minLength: 1, maxLength: MAX_PATTERN_LENGTH }) }, CLOSED),
    Type.Object({ replace: Type.Record(Type.String(), Type.String()) }, CLOSED),
    Type.Object({ drop: Type.Union([Type.Enum(NOISE_LISTS), Type.Array(Type.String())]) }, CLOSED),
  ],
  {
    description:
      `${PLAIN_STEPS.join(', ')}, { keep: PATTERN } of up to ${MAX_PATTERN_LENGTH} characters, { replace: { WORD: WORD } }, ` +
      `or { drop: ${NOISE_LISTS.join(' or ')} or [WORDS] }`,
  },
);

export const PreparationSteps = Type.Array(Step, { maxItems: MAX_STEPS });
