import { at } from '../../core/collections/at.js';
import { range } from '../../core/collections/range.js';
import { JOINED } from '../../core/comparators/predicate.js';
import { MAX_SCAN_ROWS } from '../../core/protocol/limits.js';
import { joinedValues } from '../model/joined.js';
import type { Added, Chosen, FetchedColumn, RemoteEnquiry, Session } from './session.js';

/** Enough for the page that is being compared, and the one that is on its way. */
const MOST_REMEMBERED = 2 * MAX_SCAN_ROWS;

type Cells = ReadonlyMap<number, readonly string[]>;

/** The session, as if its dataset also had the attribute that joins these parts. */
export function joiningSession<Inner extends Session>(session: Inner, parts: readonly string[]): Inner {
  const present = parts.filter((part) => session.attributes.has(part));
  if (present.length === 0) {
    return session;
  }
  const start: Session['start'] = (predicates) => joining(session.start(predicates), present);
  return { ...session, attributes: new Set([...session.attributes, JOINED]), start };
}

/** A part's values are fetched once, whether they are wanted for themselves or for the joined value. */
function joining(remote: RemoteEnquiry, parts: readonly string[]): RemoteEnquiry {
  const remembered = new Map(parts.map((part) => [part, new Map<number, Promise<Cells>>()]));
  let latest: Promise<Added> = Promise.resolve({ first: 0, end: 0, scanned: false });

  const valuesOf = async (part: string, candidates: readonly number[]): Promise<(readonly string[])[]> => {
    const known = remembered.get(part) ?? new Map<number, Promise<Cells>>();
    if (known.size > MOST_REMEMBERED) {
      known.clear();
    }
    const lacking = candidates.filter((candidate) => !known.has(candidate));
    const fetched = remote.fetch(part, lacking, false).then(cellsIn);
    lacking.forEach((candidate) => known.set(candidate, fetched));
    const sources = candidates.map((candidate) => known.get(candidate) ?? fetched);
    const distinct = [...new Set(sources)];
    const cells = await Promise.all(distinct);
    return candidates.map(
      (candidate, row) => at(cells, distinct.indexOf(at(sources, row))).get(candidate) ?? [],
    );
  };

  const fetch = async (attribute: string, chosen: Chosen): Promise<FetchedColumn[]> => {
    const candidates =
      chosen === 'latest' ? await latest.then(({ first, end }) => range(first, end)) : chosen;
    if (attribute !== JOINED) {
      return [columnOf(candidates, await valuesOf(attribute, candidates))];
    }
    const columns = await Promise.all(parts.map((part) => valuesOf(part, candidates)));
    return [
      columnOf(
        candidates,
        candidates.map((_, row) => joinedValues(columns.map((column) => column[row]))),
      ),
    ];
  };

  return {
    count: (predicates) => remote.count(predicates),
    select: (expression) => (latest = remote.select(expression)),
    find: (id) => (latest = remote.find(id)),
    scan: (rows) => (latest = remote.scan(rows)),
    test: (predicates, chosen) => remote.test(predicates, chosen),
    reveal: (attributes, chosen) => remote.reveal(attributes, chosen),
    fetch: (attribute, chosen, withCounts) =>
      attribute === JOINED || (remembered.has(attribute) && !withCounts)
        ? fetch(attribute, chosen)
        : remote.fetch(attribute, chosen, withCounts),
  };
}

function cellsIn(columns: readonly FetchedColumn[]): Cells {
  const cells = new Map<number, string[]>();
  for (const { values, owners, references, candidates } of columns) {
    owners.forEach((owner, index) => {
      const candidate = at(candidates, owner);
      cells.set(candidate, [...(cells.get(candidate) ?? []), at(values, references[index] ?? 0)]);
    });
  }
  return cells;
}

function columnOf(candidates: readonly number[], cells: readonly (readonly string[])[]): FetchedColumn {
  const positions = new Map<string, number>();
  const references = Uint32Array.from(cells.flat(), (value) => {
    const position = positions.get(value) ?? positions.size;
    positions.set(value, position);
    return position;
  });
  const owners = Uint32Array.from(cells.flatMap((values, row) => values.map(() => row)));
  return {
    candidates,
    rows: candidates.length,
    values: [...positions.keys()],
    counts: [],
    owners,
    references,
  };
}
