import { codePointCount } from '../comparators/code-points.js';
import { badInput } from '../runtime/errors.js';
import { suggestion } from '../runtime/suggestion.js';

type Piece =
  { readonly kind: 'text'; readonly text: string } | { readonly kind: 'attribute'; readonly name: string };

interface Part {
  readonly isBracketed: boolean;
  readonly pieces: Piece[];
}

const TOKEN = /\\(?<escaped>.)|\{(?<name>[^{}]+)\}|./gsu;

/** Shows the first value of each attribute. Throws if the pattern's brackets or braces do not pair up. */
export function formatLabel(pattern: string, values: Readonly<Record<string, readonly string[]>>): string {
  const parts = parseLabel(pattern);
  if (typeof parts === 'string') {
    throw badInput(parts);
  }
  const textOf = (piece: Piece): string | undefined => {
    if (piece.kind === 'text') {
      return piece.text;
    }
    const own = Object.hasOwn(values, piece.name) ? values[piece.name] : undefined;
    return own?.find((value) => value.trim() !== '');
  };
  const shown = parts.map(({ isBracketed, pieces }) => {
    const texts = pieces.map(textOf);
    return isBracketed && texts.includes(undefined) ? '' : texts.join('');
  });
  return shown
    .join('')
    .replace(/\s+/g, ' ')
    .replace(/ (?=,)/g, '')
    .trim();
}

/** For another organisation's pattern. One that we cannot read must not cost us the answer. */
export function labelOf(
  values: Readonly<Record<string, readonly string[]>>,
  pattern: string,
): string | undefined {
  const isUsable = Object.keys(values).length > 0 && typeof parseLabel(pattern) !== 'string';
  return (isUsable && formatLabel(pattern, values)) || undefined;
}

/** The first few values stand in for the pattern if they lack what it begins with. */
export function labelOrValues(values: Readonly<Record<string, readonly string[]>>, pattern = ''): string {
  const label = labelOf(values, pattern) ?? '';
  const firsts = Object.values(values).flatMap((texts) => texts.slice(0, 1));
  return /^[\p{L}\p{N}]/u.test(label) ? label : firsts.slice(0, 3).join(', ');
}

/** Each cause with its remedy. The caller names the place. */
export function problemsWithLabel(pattern: string, attributes: readonly string[]): string[] {
  const parts = parseLabel(pattern);
  if (typeof parts === 'string') {
    return [parts];
  }
  const names = parts.flatMap(attributesIn);
  if (names.length === 0) {
    return ['the label shows no attribute. Put the name of one in braces, as in "{surname}".'];
  }
  return names
    .filter((name) => !attributes.includes(name))
    .map((name) => `the label shows "${name}", which is not an attribute. ${suggestion(name, attributes)}`);
}

/** The parts, or else the problem. */
function parseLabel(pattern: string): Part[] | string {
  let part: Part = { isBracketed: false, pieces: [] };
  let partStart = 0;
  const parts = [part];
  const problemAt = (index: number, cause: string, remedy: string): string =>
    `the "${pattern.charAt(index)}" at character ${codePointCount(pattern.slice(0, index)) + 1} of the label ${cause}. ${remedy}, or put a backslash before it to show it.`;

  for (const { 0: token, index, groups } of pattern.matchAll(TOKEN)) {
    if (groups?.name !== undefined) {
      part.pieces.push({ kind: 'attribute', name: groups.name });
    } else if (token === '{' || token === '}') {
      return problemAt(index, 'is not around a name', 'Write an attribute as "{surname}"');
    } else if (token === '[' && part.isBracketed) {
      return problemAt(index, 'is inside another bracket', 'Close that one first');
    } else if (token === ']' && !part.isBracketed) {
      return problemAt(index, 'closes nothing', 'Remove it');
    } else if (token === ']' && attributesIn(part).length === 0) {
      return problemAt(partStart, 'starts a part without an attribute', 'Add one');
    } else if (token === '[' || token === ']') {
      part = { isBracketed: token === '[', pieces: [] };
      partStart = index;
      parts.push(part);
    } else {
      part.pieces.push({ kind: 'text', text: groups?.escaped ?? token });
    }
  }
  return part.isBracketed ? problemAt(partStart, 'is never closed', 'Add "]"') : parts;
}

function attributesIn({ pieces }: Part): string[] {
  return pieces.flatMap((piece) => (piece.kind === 'attribute' ? piece.name : []));
}
