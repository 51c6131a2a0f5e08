import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { JOINED } from '../../../core/comparators/predicate.js';
import { MAX_SCAN_ROWS } from '../../../core/protocol/limits.js';
import { malformed } from '../../../core/protocol/malformed.js';
import { comparedAttributes, type Model } from '../../model/model.js';
import type { RemoteEnquiry, Session } from '../session.js';
import { Page } from './page.js';

/** Larger pages repeat fewer values; smaller ones let the two sides work at the same time. */
const TRANSFER_PAGE_ROWS = MAX_SCAN_ROWS / 2;

/** Adds the next `size` rows to the candidates, and fetches these attributes of all of them. */
export async function fetchPage(
  remote: RemoteEnquiry,
  size: number,
  attributes: readonly string[],
): Promise<Page> {
  const [{ first, end }, ...columns] = await Promise.all([
    remote.scan(size),
    ...attributes.map((attribute) => remote.fetch(attribute, 'latest', false)),
  ]);
  if (end - first !== size) {
    throw malformed(`a scan gave ${end - first} rows, although at least ${size} were left`);
  }
  const page = new Page(first, size);
  attributes.forEach((attribute, index) => page.add(attribute, at(columns, index)));
  return page;
}

/** Some attributes of every row, and the list of candidates that those rows became. */
export interface ReadColumns {
  readonly remote: RemoteEnquiry;
  readonly attributes: readonly string[];
  readonly pages: Page[];
}

export async function readColumns(session: Session, attributes: readonly string[]): Promise<ReadColumns> {
  const { rows } = await session.counts();
  const remote = session.start([]);
  const pages: Page[] = [];
  for (let first = 0; first < rows; first += TRANSFER_PAGE_ROWS) {
    pages.push(await fetchPage(remote, Math.min(TRANSFER_PAGE_ROWS, rows - first), attributes));
  }
  return { remote, attributes, pages };
}

/** Takes the next page out of `read`, and fetches those of the attributes that it lacks. */
async function completePage(read: ReadColumns, attributes: readonly string[]): Promise<Page> {
  const page = at(read.pages.splice(0, 1), 0);
  const candidates = range(page.firstCandidate, page.firstCandidate + page.size);
  const lacking = attributes.filter((attribute) => !read.attributes.includes(attribute));
  const columns = await Promise.all(
    lacking.map((attribute) => read.remote.fetch(attribute, candidates, false)),
  );
  lacking.forEach((attribute, index) => page.add(attribute, at(columns, index)));
  return page;
}

/** Every compared attribute of every row. The next page is on its way while the caller works on this one. */
export async function* transfer(
  session: Session,
  remote: RemoteEnquiry,
  model: Model,
  read?: ReadColumns,
): AsyncGenerator<Page> {
  const { rows } = await session.counts();
  const attributes = [...comparedAttributes(model), JOINED].filter((attribute) =>
    session.attributes.has(attribute),
  );
  const request = (first: number): Promise<Page> | undefined => {
    if (first >= rows) {
      return undefined;
    }
    const size = Math.min(TRANSFER_PAGE_ROWS, rows - first);
    const page = read === undefined ? fetchPage(remote, size, attributes) : completePage(read, attributes);
    // It may fail before it is awaited, which must not count as unhandled.
    page.catch(() => undefined);
    return page;
  };

  let coming = request(0);
  for (let next = TRANSFER_PAGE_ROWS; coming !== undefined; next += TRANSFER_PAGE_ROWS) {
    const following = request(next);
    yield await coming;
    coming = following;
  }
}
