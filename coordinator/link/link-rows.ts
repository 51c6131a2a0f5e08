import { at } from '../../core/collections/at.js';
import { groupBy } from '../../core/collections/group-by.js';
import type { NormalisedRecord } from '../../core/values/entity-type.js';
import type { SurveyedFile } from './columns/survey.js';
import { enquireInBatches } from '../enquiry/batches.js';
import type { EnquiryOptions } from '../enquiry/enquire.js';
import type { Ledger } from '../enquiry/ledger.js';
import type { Entrant, SecondStage } from '../model/matcher.js';
import type { Model } from '../model/model.js';
import type { SiteClient } from '../federation/client/site-client.js';
import { bestAssignment } from './assignment.js';
import { normalisedValues } from './file-records.js';
import { type Grouping, groupLinks } from './groups/group-links.js';
import { formatLinks, type Link, LINKS_HEADER, linksOf } from './links.js';

const LINKS_PER_WRITE = 4096;

export interface LinkRowsOptions extends EnquiryOptions {
  readonly oneToOne: boolean;
  /** With it, the links are those of the file's groups. */
  readonly grouping?: Grouping | undefined;
  readonly write: (text: string) => Promise<void>;
  readonly onLink: (link: Link) => void;
  readonly onProgress: (enquiries: number) => void;
}

export interface LinkTotals {
  matches: number;
  possibles: number;
  /** The rows that had too little to reach the threshold, and the line of the first. */
  tooLittleEvidence: { rows: number; firstLine?: number };
}

/** Makes each row of the file an enquiry, and writes the links as they come, in the file's order. */
export async function linkRows(
  site: SiteClient,
  file: SurveyedFile,
  options: LinkRowsOptions,
  ledger: Ledger,
): Promise<LinkTotals> {
  const totals: LinkTotals = { matches: 0, possibles: 0, tooLittleEvidence: { rows: 0 } };
  const write = async (links: readonly Link[]): Promise<void> => {
    for (const link of links) {
      totals[link.decision === 'match' ? 'matches' : 'possibles']++;
      options.onLink(link);
    }
    for (let start = 0; start < links.length; start += LINKS_PER_WRITE) {
      await options.write(formatLinks(links.slice(start, start + LINKS_PER_WRITE)));
    }
  };

  await options.write(LINKS_HEADER);
  // The best assignment depends on every link, so with it none can be written before the end.
  const held: Link[][] = [];
  // Nor can a second stage score a pair until it has seen all that want the same row.
  const { secondStage, ...firstStage } = options.model.matcher;
  const entrants: Entrant[] = [];
  let enquiries = 0;
  // Ids and levels are all that the output needs, so no value is asked for.
  for await (const batch of enquireInBatches(
    site,
    enquiriesIn(file, options.model),
    { ...options, model: { ...options.model, matcher: firstStage }, reveal: [] },
    ledger,
  )) {
    for (const { item } of batch.filter(({ findings }) => findings.tooLittleEvidence)) {
      totals.tooLittleEvidence.rows++;
      totals.tooLittleEvidence.firstLine ??= item.line;
    }
    const links = batch.flatMap(({ item, findings }) => linksOf(item.id, findings.matches));
    if (secondStage !== undefined) {
      for (const { item, findings } of batch) {
        findings.matches.forEach((match) =>
          entrants.push({ enquiry: item.id, row: match.id, assessment: match }),
        );
      }
    } else if (options.oneToOne || options.grouping !== undefined) {
      held.push(links);
    } else {
      await write(links);
    }
    options.onProgress((enquiries += batch.length));
  }
  await write(chosenOf(secondStage === undefined ? held.flat() : ranked(secondStage, entrants), options));
  return totals;
}

function ranked(secondStage: SecondStage, entrants: readonly Entrant[]): Link[] {
  const reported = secondStage
    .together(entrants)
    .map((assessment, index) => ({ ...at(entrants, index), assessment }))
    .filter(({ assessment }) => assessment.margin >= 0);
  return [...groupBy(reported, ({ enquiry }) => String(enquiry))].flatMap(([leftId, own]) =>
    linksOf(
      leftId,
      own.map(({ row, assessment }) => ({ ...assessment, id: String(row) })),
    ),
  );
}

/** What is written of the links that were held back. */
function chosenOf(links: readonly Link[], options: LinkRowsOptions): readonly Link[] {
  if (options.grouping === undefined) {
    return options.oneToOne ? oneToOne(links) : links;
  }
  const byGroup = groupLinks(links, options.grouping);
  return options.oneToOne ? oneToOne(byGroup.flat()) : byGroup.flatMap((own) => own.slice(0, 1));
}

async function* enquiriesIn(
  file: SurveyedFile,
  { entity }: Model,
): AsyncGenerator<{ id: string; line: number; enquiry: NormalisedRecord }> {
  for await (const records of file.records()) {
    for (const record of records) {
      yield { id: record.id, line: record.line, enquiry: normalisedValues(entity, file, record) };
    }
  }
}

/** The links, no two sharing a row of either file, that together clear the threshold by the most. */
function oneToOne(links: readonly Link[]): Link[] {
  const numberer = (): ((id: string) => number) => {
    const numbers = new Map<string, number>();
    return (id) => numbers.get(id) ?? numbers.set(id, numbers.size).size - 1;
  };
  const [left, right] = [numberer(), numberer()];
  // A link exactly on the threshold still beats none.
  const edges = links.map((link) => ({
    link,
    left: left(link.leftId),
    right: right(link.rightId),
    gain: link.margin + 1,
  }));
  return bestAssignment(edges).map(({ link }) => link);
}
