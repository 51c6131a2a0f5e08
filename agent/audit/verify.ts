import { type ChainLink, hashAfter, sealOf } from './entry.js';
import { readLog } from './read-log.js';

/** More than this says only that the key is wrong, or that everything was rewritten. */
const MOST_PROBLEMS = 20;

export interface Verification {
  readonly entries: number;
  readonly lastHash: string;
  readonly problems: readonly string[];
}

/** `earlierHash` is one that was noted down outside the database. The log must still hold it. */
export async function verifyLog(
  databaseUrl: string,
  key: string,
  earlierHash?: string,
): Promise<Verification> {
  const problems: string[] = [];
  const report = (problem: string): unknown => problems.length < MOST_PROBLEMS && problems.push(problem);
  let last: Omit<ChainLink, 'text'> = { number: 0, hash: '' };
  let entries = 0;
  let unseenHash = earlierHash;

  const end = await readLog(databaseUrl, (link) => {
    if (link.number !== last.number + 1) {
      report(`${describeRange(last.number + 1, link.number - 1)} removed.`);
    } else if (link.hash !== hashAfter(key, last.hash, link.number, link.text)) {
      report(`Entry ${link.number} was altered, or written with another audit key.`);
    }
    unseenHash = link.hash === unseenHash ? undefined : unseenHash;
    last = link;
    entries++;
  });

  if (end === undefined || end.seal !== sealOf(key, end)) {
    problems.push('The record of where the log ends was altered, or written with another audit key.');
  } else if (end.number > last.number) {
    problems.push(`${describeRange(last.number + 1, end.number)} removed from the end.`);
  } else if (end.hash !== last.hash) {
    problems.push(`The log should end with entry ${end.number}, but it ends with another.`);
  }
  if (unseenHash !== undefined) {
    problems.push('No entry has the hash that you gave: the log was cut back to before it, or replaced.');
  }
  return { entries, lastHash: last.hash, problems };
}

function describeRange(first: number, last: number): string {
  return first === last ? `Entry ${first} was` : `Entries ${first} to ${last} were`;
}
