import iconv from 'iconv-lite';
import { badInput } from '../../runtime/errors.js';
import { readFirstBytes, type ByteSource } from './byte-source.js';
import { guessCodePage } from './code-page.js';
import { readText, REPLACEMENT_CHARACTER } from './decoding.js';
import { countLineEnds } from './lines.js';
import { surveyUtf8, type ForeignLines, type Utf8Survey } from './utf8-survey.js';

export interface ChosenEncoding {
  readonly name: string;
  readonly notices: readonly string[];
}

/** UTF-32LE comes before UTF-16LE, whose mark it starts with. */
const BYTE_ORDER_MARKS = [
  { mark: '\xef\xbb\xbf', name: 'utf-8' },
  { mark: '\xff\xfe\x00\x00', name: 'utf-32le' },
  { mark: '\x00\x00\xfe\xff', name: 'utf-32be' },
  { mark: '\xff\xfe', name: 'utf-16le' },
  { mark: '\xfe\xff', name: 'utf-16be' },
];

/** A short line in a Chinese or Japanese code page is now and then valid UTF-8 by chance, but not this often. */
const MIXED_FILE_SHARE = 0.1;

/** The start of a file as text that is right in its ASCII, which is enough to tell the format. */
export function sketchText(start: Buffer, requested?: string): string {
  const name = markedEncoding(start) ?? requested ?? unmarkedUtf16(start) ?? 'latin1';
  return iconv.encodingExists(name) ? iconv.decode(start, name) : start.toString('latin1');
}

/** What a byte-order mark, or the zero bytes of UTF-16, show without the rest of the file. */
export function evidentEncoding(start: Buffer): string | undefined {
  return markedEncoding(start) ?? unmarkedUtf16(start);
}

/** Settles the encoding before any row is read, from the whole file: the first accent may be near its end. */
export async function chooseEncoding(
  source: ByteSource,
  requested?: string,
  declared?: string,
): Promise<ChosenEncoding> {
  const { path } = source;
  if (requested !== undefined) {
    assertKnownEncoding(requested);
  }

  const start = await readFirstBytes(source);
  const marked = markedEncoding(start);
  const stated = marked ?? requested;
  const name = stated ?? unmarkedUtf16(start) ?? 'utf-8';

  const notices: string[] = [];
  if (marked !== undefined && requested !== undefined && !squash(marked).startsWith(squash(requested))) {
    notices.push(`${path}: read as ${marked}, as its byte-order mark says, and not as ${requested}.`);
  }

  if (isWide(name)) {
    if (source.size % 2 !== 0) {
      throw badInput(`${path}: the file ends within a ${name} character. Copy or export it again.`);
    }
    if (stated === undefined) {
      notices.push(`${path}: read as ${name}, which it looks like. If that is wrong, pass --encoding.`);
    }
    return { name, notices };
  }

  const survey = await surveyUtf8(source);
  if (squash(name) !== 'utf8') {
    await assertDecodes(source, name);
    if (survey.kind === 'utf-8') {
      notices.push(`${path}: read as ${name}, as --encoding says, although it looks like UTF-8.`);
    }
    return { name, notices };
  }

  if (stated === undefined && declared !== undefined && isCodePage(declared)) {
    return followDeclaration(source, declared, survey);
  }
  if (survey.kind !== 'foreign') {
    return { name, notices };
  }
  if (stated !== undefined || survey.utf8Lines >= survey.foreignLines * MIXED_FILE_SHARE) {
    throw badInput(
      `${path}:${survey.firstLine}: this line is not valid UTF-8, ${whyUtf8(marked, requested)}. ` +
        'Mend the line, or save the whole file in one encoding.',
    );
  }
  return chooseCodePage(source, survey);
}

function markedEncoding(start: Buffer): string | undefined {
  const bytes = start.toString('latin1', 0, 4);
  return BYTE_ORDER_MARKS.find(({ mark }) => bytes.startsWith(mark))?.name;
}

function isCodePage(name: string): boolean {
  return isKnownEncoding(name) && !isWide(name) && squash(name) !== 'utf8';
}

/** An editor that saves a file as UTF-8 leaves its declaration as it was. */
async function followDeclaration(
  source: ByteSource,
  declared: string,
  survey: Utf8Survey,
): Promise<ChosenEncoding> {
  if (survey.kind === 'utf-8') {
    const notice = `${source.path}:1: read as UTF-8, which it looks like, although it declares ${declared}. If that is wrong, pass --encoding.`;
    return { name: 'utf-8', notices: [notice] };
  }

  // Files labelled Latin-1 are nearly always its Windows superset.
  const name = ['iso88591', 'latin1'].includes(squash(declared)) ? 'windows-1252' : declared;
  await assertDecodes(source, name);
  return { name, notices: [] };
}

function whyUtf8(marked: string | undefined, requested: string | undefined): string {
  if (marked !== undefined) {
    return "which the file's byte-order mark promises";
  }
  return requested === undefined ? 'although other lines are' : 'which --encoding asks for';
}

async function chooseCodePage(source: ByteSource, lines: ForeignLines): Promise<ChosenEncoding> {
  const name = guessCodePage(lines.sample);
  await assertDecodes(source, name);

  // One word lets the user judge the guess at a glance.
  const word = /\p{L}{0,20}\P{ASCII}\p{L}{0,20}/u.exec(iconv.decode(lines.sample, name))?.[0] ?? '';
  const notice =
    `${source.path}:${lines.firstLine}: not UTF-8, so the file is read as ${name}, which gives "${word}" here. ` +
    'If that is wrong, pass --encoding.';
  return { name, notices: [notice] };
}

function isKnownEncoding(name: string): boolean {
  // The library also lists these two, which are not encodings of text.
  return !['base64', 'hex'].includes(squash(name)) && iconv.encodingExists(name);
}

function assertKnownEncoding(name: string): void {
  if (!isKnownEncoding(name)) {
    throw badInput(
      `--encoding: "${name}" is not a known encoding. Use a name such as utf-8, utf-16le, windows-1252 or shift_jis.`,
    );
  }
}

async function assertDecodes(source: ByteSource, encoding: string): Promise<void> {
  let line = 1;
  for await (const block of readText(source, encoding)) {
    const position = block.indexOf(REPLACEMENT_CHARACTER);
    if (position !== -1) {
      throw badInput(
        `${source.path}:${line + countLineEnds(block.slice(0, position))}: this line is not valid ${encoding}. ` +
          "Name the file's encoding with --encoding, or save it as UTF-8.",
      );
    }
    line += countLineEnds(block);
  }
}

/** In UTF-16, every separator, digit and Latin letter has a zero byte, and always on the same side. */
function unmarkedUtf16(start: Buffer): string | undefined {
  let zerosFirst = 0;
  let zerosSecond = 0;
  for (let index = 0; index + 1 < start.length; index += 2) {
    zerosFirst += Number(start[index] === 0);
    zerosSecond += Number(start[index + 1] === 0);
  }

  const most = Math.max(zerosFirst, zerosSecond);
  const fewest = Math.min(zerosFirst, zerosSecond);
  if (most < 3 || most < start.length / 10 || fewest > most / 10) {
    return undefined;
  }
  return zerosSecond > zerosFirst ? 'utf-16le' : 'utf-16be';
}

function isWide(encoding: string): boolean {
  return /^(utf16|utf32|ucs)/.test(squash(encoding));
}

function squash(encoding: string): string {
  return encoding.toLowerCase().replace(/[^a-z0-9]/g, '');
}
