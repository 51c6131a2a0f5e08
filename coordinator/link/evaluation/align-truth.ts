import type { LabelledPair } from '../pairs/labelled-pairs.js';
import { type Pair, pairKey } from '../pairs/pair-file.js';

/** Where both files number their rows, some pairs are found in the wrong order by chance. */
const SWAP_EVIDENCE = 2;

/** What a failed lookup or an outer join leaves in place of an id. */
const PLACEHOLDER = /^(nan|n\/?a|null|none|-?inf|#[a-z/0]+[!?]|#n\/a)$/i;

export interface AlignedTruth {
  readonly pairs: readonly LabelledPair[];
  readonly swapped: boolean;
  readonly warnings: readonly string[];
}

/** Looks for the reasons, other than bad links, for which two files of pairs would seem to disagree. */
export function alignTruth(truth: readonly LabelledPair[], links: ReadonlyMap<string, Pair>): AlignedTruth {
  const reversed = truth.map((pair) => ({ ...pair, leftId: pair.rightId, rightId: pair.leftId }));
  const found = (pairs: readonly Pair[]): number => pairs.filter((pair) => links.has(pairKey(pair))).length;
  const [asWritten, asReversed] = [found(truth), found(reversed)];
  const swapped = asReversed > SWAP_EVIDENCE * asWritten;
  const pairs = swapped ? reversed : truth;

  const warnings = [
    swapped &&
      `the truth has its two ids in the other order than the links, so its columns are swapped: ${asReversed} of ` +
        `its pairs are then among the links, and ${asWritten} as written.`,
    strangeIds('leftId', pairs, links),
    strangeIds('rightId', pairs, links),
    respeltIds(pairs, links),
    placeholderIds(pairs),
  ];
  return { pairs, swapped, warnings: warnings.filter((warning) => warning !== false) };
}

function strangeIds(
  side: keyof Pair,
  truth: readonly Pair[],
  links: ReadonlyMap<string, Pair>,
): string | false {
  const linked = new Set(Array.from(links.values(), (link) => link[side]));
  const [linkedId] = linked;
  const [truePair] = truth;
  return (
    truePair !== undefined &&
    linkedId !== undefined &&
    !truth.some((pair) => linked.has(pair[side])) &&
    `the links and the truth have no ${side === 'leftId' ? 'left' : 'right'} id in common: the links have such as ` +
      `${JSON.stringify(linkedId)}, and the truth ${JSON.stringify(truePair[side])}. ` +
      'If link numbered the rows itself, run it again with --id.'
  );
}

function respeltIds(truth: readonly Pair[], links: ReadonlyMap<string, Pair>): string | false {
  const listed = new Set(truth.map(pairKey));
  const unlisted = [...links.values()].filter((link) => !listed.has(pairKey(link)));
  const byLooseKey = new Map(unlisted.map((link) => [looseKey(link), link]));
  const alike = truth.filter((pair) => !links.has(pairKey(pair)) && byLooseKey.has(looseKey(pair)));

  const [pair] = alike;
  const link = pair && byLooseKey.get(looseKey(pair));
  const quoted = ({ leftId, rightId }: Pair): string =>
    `${JSON.stringify(leftId)}, ${JSON.stringify(rightId)}`;
  return (
    pair !== undefined &&
    link !== undefined &&
    `${alike.length} of the truth's pairs would be among the links but for how an id is written, such as ` +
      `${quoted(pair)} for ${quoted(link)}. Ids are compared as text: write them alike in both files.`
  );
}

function placeholderIds(truth: readonly LabelledPair[]): string | false {
  const [first, ...others] = truth.flatMap(({ leftId, rightId, line }) =>
    [leftId, rightId].filter((id) => PLACEHOLDER.test(id)).map((id) => ({ id, line })),
  );
  return (
    first !== undefined &&
    `${JSON.stringify(first.id)} on line ${first.line} is read as an id` +
      `${others.length > 0 ? `, like ${others.length} more` : ''}. If it means that there is no match, remove the row.`
  );
}

/** Without what spreadsheets and dataframes change: case, spaces, an apostrophe, leading zeros and `.0`. */
function looseKey({ leftId, rightId }: Pair): string {
  const loose = (id: string): string =>
    id
      .normalize('NFKC')
      .toLowerCase()
      .trim()
      .replace(/^['0]+|[.,]0+$/g, '');
  return pairKey({ leftId: loose(leftId), rightId: loose(rightId) });
}
