import { at } from '../../../core/collections/at.js';
import { groupBy } from '../../../core/collections/group-by.js';
import { range } from '../../../core/collections/range.js';
import type { Predicate } from '../../../core/comparators/predicate.js';
import { MAX_SCAN_ROWS } from '../../../core/protocol/limits.js';
import { Frontier } from '../../tree/frontier.js';
import { knowNothing } from '../../tree/knowledge.js';
import { type AttributeStep, nextAttributes } from '../../tree/next-step.js';
import { blockerPredicates, predicatesWhere } from '../../tree/question.js';
import type { Strategy } from '../findings.js';
import type { RemoteEnquiry } from '../session.js';
import type { Page } from './page.js';
import { Reading } from './reading.js';
import { fetchPage } from './transfer.js';

/** Every enquiry of a batch tracks every row of a page, so a larger batch takes smaller pages. */
const MOST_TRACKED_PAIRS = 2 ** 21;

/** One enquiry's walk over one page. */
interface PageWalk {
  readonly reading: Reading;
  readonly frontier: Frontier;
}

/**
 * Fetches one attribute at a time, for the rows that are still undecided. The site never sees the enquiry's
 * values. Within a batch, no value is fetched twice.
 */
export const attributes: Strategy = async (session, questions, reveal) => {
  const counts = await session.counts();
  const { rows } = counts;
  const remote = session.start([]);
  const readings = questions.map((question) => new Reading(question, counts));
  const worthwhile = readings.filter((reading) => reading.isWorthwhile);
  const pageRows = Math.min(MAX_SCAN_ROWS, Math.ceil(MOST_TRACKED_PAIRS / worthwhile.length));

  for (let first = 0; first < rows && worthwhile.length > 0; first += pageRows) {
    await readPage(remote, await fetchPage(remote, Math.min(pageRows, rows - first), []), worthwhile);
  }
  return Reading.finishAll(readings, remote, reveal);
};

async function readPage(remote: RemoteEnquiry, page: Page, readings: readonly Reading[]): Promise<void> {
  const everyRow = range(0, page.size);
  const walks = readings.map((reading): PageWalk => {
    const frontier = new Frontier(reading.tree);
    frontier.add({ knowledge: knowNothing(reading.question.predicates), candidates: everyRow });
    return { reading, frontier };
  });
  const withCounts = new Set(
    readings.flatMap(({ counted, question }) =>
      counted.map((number) => at(question.predicates, number).attribute),
    ),
  );

  for (let open = walks.filter(isOpen); open.length > 0; open = open.filter(isOpen)) {
    await Promise.all(
      Array.from(groupBy(open, nextAttribute), async ([attribute, asking]) => {
        const wanted = wantedRows(page, attribute, asking).map((row) => page.firstCandidate + row);
        page.add(attribute, await remote.fetch(attribute, wanted, withCounts.has(attribute)));
        asking.forEach((walk) => compare(walk, page, attribute));
      }),
    );
  }
  walks.forEach(({ reading, frontier }) => reading.keep(page, frontier.settled));
}

function isOpen({ frontier }: PageWalk): boolean {
  return frontier.open.length > 0;
}

/** They come first, so that only the rows that pass are compared any further. */
function openOfBlocker({ reading, frontier }: PageWalk): number[] {
  return blockerPredicates(reading.question).filter((number) =>
    frontier.open.some(({ open }) => open.has(number)),
  );
}

function nextAttribute(walk: PageWalk): string {
  const { reading, frontier } = walk;
  const [ofBlocker] = openOfBlocker(walk);
  if (ofBlocker !== undefined) {
    return at(reading.question.predicates, ofBlocker).attribute;
  }
  // The enquiry's own value is the best guess at how long the site's values are.
  const bytesPerRow = ({ predicates }: AttributeStep): number =>
    2 + Math.max(...predicates.map((number) => lengthOf(at(reading.question.predicates, number))));
  return at(nextAttributes(frontier, bytesPerRow), 0).attribute;
}

function lengthOf(predicate: Predicate): number {
  return predicate.kind === 'agrees' ? predicate.value.length : 0;
}

function predicatesOn(walk: PageWalk, attribute: string): number[] {
  const all = predicatesWhere(walk.reading.question, (predicate) => predicate.attribute === attribute);
  const first = openOfBlocker(walk);
  return first.length > 0 ? all.filter((number) => first.includes(number)) : all;
}

function wantedRows(page: Page, attribute: string, asking: readonly PageWalk[]): number[] {
  const wanted = new Uint8Array(page.size);
  for (const walk of asking) {
    for (const group of walk.frontier.groupsNeeding(predicatesOn(walk, attribute))) {
      group.candidates.forEach((row) => (wanted[row] = 1));
    }
  }
  return range(0, page.size).filter((row) => wanted[row] === 1 && !page.has(attribute, row));
}

function compare(walk: PageWalk, page: Page, attribute: string): void {
  const { reading, frontier } = walk;
  const { predicates } = reading.question;
  for (const number of reading.counted) {
    const predicate = at(predicates, number);
    const isHere = predicate.kind === 'agrees' && predicate.attribute === attribute;
    const count = isHere ? page.countOf(attribute, predicate.value) : undefined;
    if (count !== undefined) {
      reading.setCount(number, count);
    }
  }
  frontier.tree = reading.tree;

  const before = frontier.size;
  const asked = predicatesOn(walk, attribute);
  // The page has the values that any enquiry of the batch needs, and few of those pass this one's blocker.
  const isFew = reading.question.model.blocking !== undefined && before < page.size / 2;
  const source = isFew ? page.only(frontier.needing(asked), [attribute]) : page;
  frontier.learn(
    asked.map((predicate) => ({
      predicate,
      satisfied: source.satisfying(at(predicates, predicate)),
    })),
  );
  reading.noteFetch(attribute, before, frontier.size);
}
