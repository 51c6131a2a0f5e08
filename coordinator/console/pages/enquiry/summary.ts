import { plural } from '../../../../core/format/numbers.js';
import type { Enquiry } from '../../../api/schemas/enquiries.js';
import type { Match } from '../../../api/schemas/matches.js';

const LIST = new Intl.ListFormat('en-GB');

export interface Summary {
  /** Null unless a site is incomplete. */
  readonly warning: string | null;
  readonly findings: string;
}

/** The whole answer in a line. It says "no match" only of sites that searched, and never while one is missing. */
export function summaryOf({ sites, asked, pending }: Enquiry, isBroken: boolean): Summary {
  const sitesWhere = (test: (result: Enquiry['sites'][number]) => boolean): string[] =>
    asked.filter((name) => sites.some((result) => result.site === name && test(result)));
  const incomplete = [...sitesWhere(({ status }) => status === 'incomplete'), ...(isBroken ? pending : [])];
  const awaited = isBroken ? [] : pending;
  const unable = sitesWhere(({ tooLittleEvidence }) => tooLittleEvidence);
  const notAsked = sitesWhere(({ status, dataset }) => status === 'complete' && dataset === null);
  const finding = sitesWhere(({ matches }) => matches.length > 0);
  const searched = asked.filter((name) => ![incomplete, awaited, unable, notAsked].flat().includes(name));
  const isWhole = incomplete.length + awaited.length + unable.length === 0;

  const where = finding.length === asked.length ? '' : `${finding.length} of `;
  const sentences = [
    finding.length > 0 &&
      `${countOf(sites.flatMap(({ matches }) => matches))} at ${where}${plural(asked.length, 'site')}.`,
    finding.length === 0 && isWhole && searched.length > 0 && `No match at ${named(searched)}.`,
    unable.length > 0 && `Too little evidence to search ${named(unable)}.`,
    notAsked.length > 0 && `Not asked: ${named(notAsked)}.`,
    awaited.length > 0 && `Waiting for ${named(awaited)}…`,
  ];
  return {
    findings: sentences.filter((sentence) => sentence !== false).join(' '),
    warning: incomplete.length > 0 ? `Incomplete: no whole answer from ${named(incomplete)}.` : null,
  };
}

function countOf(matches: readonly Match[]): string {
  const certain = matches.filter(({ decision }) => decision === 'match').length;
  const possible = matches.length - certain;
  const counts = [
    certain > 0 && plural(certain, 'match', 'matches'),
    possible > 0 && plural(possible, 'possible match', 'possible matches'),
  ];
  return LIST.format(counts.filter((count) => count !== false));
}

function named(sites: readonly string[]): string {
  return sites.length > 2 ? plural(sites.length, 'site') : LIST.format(sites);
}
