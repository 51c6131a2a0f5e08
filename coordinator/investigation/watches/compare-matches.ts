// What a watch remembers of an answer, and how two answers differ. There is no I/O here.
import { createHash } from 'node:crypto';
import type { Match } from '../../api/schemas/matches.js';
import type { Hit, WatchedMatch } from '../../api/schemas/watches.js';
import { recordKey } from '../entities/keys.js';

const DIGEST_CHARACTERS = 16;

export interface Remembered extends WatchedMatch {
  /** It stands for the record even once the id is erased. Null if the record is withheld. */
  readonly key: string | null;
  /** Of each attribute's values. Null if they are withheld, or had expired before the watch began. */
  readonly digests: Readonly<Record<string, string>> | null;
}

export interface Sighting {
  readonly remembered: Remembered;
  readonly match: Match;
}

export interface Difference extends Pick<Hit, 'kind' | 'changed' | 'was' | 'match'> {
  /** As it is now, or as it last was. */
  readonly remembered: Remembered;
}

/** The watch's id salts the digests, so that two watches' do not show that they saw the same value. */
export function sightingOf(watch: string, site: string, dataset: string, match: Match): Sighting {
  const { id, probability, weight, record } = match;
  const digestOf = (values: readonly string[]): string =>
    createHash('sha256')
      .update(JSON.stringify([watch, values.toSorted()]))
      .digest('base64url')
      .slice(0, DIGEST_CHARACTERS);
  const held = Object.entries(record ?? {}).filter(([, values]) => values.length > 0);
  const remembered: Remembered = {
    ...{ dataset, id, probability, weight },
    decision: match.decision === 'match' ? 'match' : 'possible',
    key: id === null ? null : recordKey({ site, dataset, id }),
    digests: record && Object.fromEntries(held.map(([name, values]) => [name, digestOf(values)])),
  };
  return { remembered, match };
}

/**
 * A score that moves within its decision is no difference: any write to the dataset moves them all a little.
 * Withheld records have no identity, so they are paired by their decisions, which gives the fewest differences.
 */
export function compareMatches(before: readonly Remembered[], now: readonly Sighting[]): Difference[] {
  const unpaired = new Set(before);
  const earlier = new Map<Sighting, Remembered>();
  for (const needsSameDecision of [true, false]) {
    for (const sighting of now.filter((one) => !earlier.has(one))) {
      const { dataset, key, decision } = sighting.remembered;
      const same = [...unpaired].find(
        (old) =>
          old.key === key && old.dataset === dataset && (!needsSameDecision || old.decision === decision),
      );
      if (same !== undefined) {
        unpaired.delete(same);
        earlier.set(sighting, same);
      }
    }
  }

  const present = now.flatMap((sighting): Difference[] => {
    const old = earlier.get(sighting);
    if (old === undefined) {
      return [{ ...sighting, kind: 'new', changed: [], was: null }];
    }
    const changed = changedAttributes(old, sighting.remembered);
    const isSame = changed.length === 0 && old.decision === sighting.remembered.decision;
    return isSame ? [] : [{ ...sighting, kind: 'changed', changed, was: old.decision }];
  });
  const stopped = Array.from(unpaired, (remembered): Difference => {
    return { remembered, match: null, kind: 'stopped', changed: [], was: remembered.decision };
  });
  return [...stopped, ...present];
}

function changedAttributes({ digests: old }: Remembered, { digests: now }: Remembered): string[] {
  if (old === null || now === null) {
    return [];
  }
  return Object.keys({ ...old, ...now }).filter((name) => old[name] !== now[name]);
}
