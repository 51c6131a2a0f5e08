import type { TimeLimits } from './server/watched-call.js';

/** The `limits` of agent.yaml. Each open stream holds one connection, and further streams wait for theirs. */
export const USUAL_LIMITS = { streams: 32, idleSeconds: 60, totalSeconds: 30 * 60 };

export function timeLimitsOf({ idleSeconds, totalSeconds }: typeof USUAL_LIMITS): TimeLimits {
  return { idleMs: Math.ceil(idleSeconds * 1000), totalMs: Math.ceil(totalSeconds * 1000) };
}
