import { at } from '../../../core/collections/at.js';
import type { Chances, LevelChances, WeighedComparison } from '../../model/fellegi-sunter/definition.js';
import { LevelCounts } from './level-counts.js';
import { beatenWithin, type Beliefs } from './matching.js';
import { levelOf, MISSING, type Observations } from './observations.js';

export type ChanceName = keyof Chances | `together ${keyof Chances}`;

/** What training may not change. Comparisons and levels go by position. */
export interface Constraints {
  /** The chance stays as it was expected. */
  readonly isPinned: (chance: ChanceName, comparison: number, level: number) => boolean;
  /** The greatest m that a comparison's last level may have. */
  readonly mostDiffering: (comparison: number) => number;
  /** No level may outweigh its comparison's first, even if that takes changing a pinned u. */
  readonly isFirstHeaviest: boolean;
}

export interface Estimating {
  /** Undefined while nothing is known of which pairs match. */
  readonly beliefs: Beliefs | undefined;
  /** Marks the pairs for which the comparison's `together` chances hold. */
  readonly together: Uint8Array;
  readonly constraints: Constraints;
}

/** The M step of EM, for one comparison. */
export function estimate(
  observations: Observations,
  index: number,
  { chances: expected }: WeighedComparison,
  { beliefs, together, constraints }: Estimating,
): LevelChances[] {
  const counts = (): Record<keyof Chances, LevelCounts> => ({
    m: new LevelCounts(expected.length),
    u: new LevelCounts(expected.length),
  });
  const [apart, joint] = [counts(), counts()];
  const { weights, comparisons } = observations;
  const { holding, counted } = at(comparisons, index);
  const ofKin = beliefs && beatenWithin(observations, beliefs, together);
  for (let pair = 0; pair < holding.length; pair++) {
    const level = levelOf(holding[pair] ?? 0);
    // A count does not say what else agrees, so the `together` chances still come from the sample.
    const isCounted = counted?.isSampled[pair] === 1 && together[pair] !== 1;
    if (level !== MISSING && !isCounted) {
      const { m, u } = together[pair] === 1 ? joint : apart;
      // Blindly, every pair is taken for a non-match, which makes u a little high.
      const posterior = beliefs?.posteriors[pair] ?? 0;
      m.add(level, 1, posterior);
      u.add(level, weights[pair] ?? 0, together[pair] === 1 ? (ofKin?.[pair] ?? 0) : 1 - posterior);
    }
  }
  counted?.pairs.forEach(({ holding: levels, count }) => {
    if (levelOf(levels) !== MISSING) {
      apart.u.add(levelOf(levels), counted.perSighting, count / counted.perSighting);
    }
  });

  const learn = (key: keyof Chances, isTogether: boolean): number[] => {
    const written = expected.map((level) => ((isTogether ? level.together : undefined) ?? level)[key]);
    const seen = (isTogether ? joint : apart)[key].chances(written);
    const allowed = key === 'm' ? withLastAtMost(seen, constraints.mostDiffering(index)) : seen;
    const name: ChanceName = isTogether ? `together ${key}` : key;
    return aroundPins(allowed, written, (level) => constraints.isPinned(name, index, level));
  };
  const [apartChances = [], togetherChances = []] = [false, true].map((isTogether) => {
    const u = learn('u', isTogether);
    const chances = learn('m', isTogether).map((m, level) => ({ m, u: at(u, level) }));
    return constraints.isFirstHeaviest ? withFirstHeaviest(chances) : chances;
  });
  return expected.map((written, level) => ({
    ...at(apartChances, level),
    ...(written.together && { together: at(togetherChances, level) }),
  }));
}

/**
 * Pools with the first level every looser one that would outweigh it, by changing their u. A misspelt value is no
 * better evidence than the value itself, however seldom the sample saw one by chance.
 */
function withFirstHeaviest(chances: readonly Chances[]): Chances[] {
  const ratioOf = ({ m, u }: Chances): number => m / u;
  const pool = { ...at(chances, 0) };
  const pooled = new Set([at(chances, 0)]);
  for (const level of chances.slice(1, -1).sort((left, right) => ratioOf(right) - ratioOf(left))) {
    if (ratioOf(level) > ratioOf(pool)) {
      pool.m += level.m;
      pool.u += level.u;
      pooled.add(level);
    }
  }
  return chances.map((level) => (pooled.has(level) ? { m: level.m, u: level.m / ratioOf(pool) } : level));
}

/** What the last level loses goes to the first. */
function withLastAtMost(chances: readonly number[], most: number): readonly number[] {
  const excess = at(chances, chances.length - 1) - most;
  return excess > 0 ? chances.with(0, at(chances, 0) + excess).with(-1, most) : chances;
}

/** The unknown chances share what the pinned ones leave over, if those leave anything. */
function aroundPins(
  learned: readonly number[],
  written: readonly number[],
  isPinned: (level: number) => boolean,
): number[] {
  const sumOf = (chances: readonly number[], pinned: boolean): number =>
    chances.reduce((sum, chance, level) => sum + (isPinned(level) === pinned ? chance : 0), 0);
  const leftOver = 1 - sumOf(written, true);
  const scale = leftOver > 1e-9 ? leftOver / sumOf(learned, false) : 1;
  return learned.map((chance, level) => (isPinned(level) ? at(written, level) : chance * scale));
}
