/** Reads the text files of fastText and GloVe: on each line a word and its vector, parted by spaces. */
import { badInput } from '../runtime/errors.js';
import { openByteSource, readFirstBytes } from '../tables/bytes/byte-source.js';
import { decode, REPLACEMENT_CHARACTER } from '../tables/bytes/decoding.js';
import { evidentEncoding } from '../tables/bytes/encoding.js';
import { inflate } from '../tables/bytes/inflate.js';
import { inWholeLines, splitLines } from '../tables/bytes/lines.js';
import { surveyUtf8 } from '../tables/bytes/utf8-survey.js';
import { normaliseText } from '../values/text.js';
import type { WordVectors } from './kinds.js';
import { MOST_DIMENSIONS, packVectors, quantised } from './packed-vectors.js';

const GZIP_MARK = '1f8b';
const GAP = /[ \t]+/;
const HEADER = /^(\d+)[ \t]+(\d+)$/;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

const TEXT_FORM = 'Give the text form of the vectors: a fastText .vec file, or a GloVe .txt file.';

/**
 * The `vectors` setting of `word-alignment`, for those of the normalised words that the file has. The file may
 * have gigabytes, so it is streamed, and only the wanted words' numbers are parsed.
 */
export async function readWordVectors(path: string, wantedWords: ReadonlySet<string>): Promise<WordVectors> {
  const source = await openByteSource(path);
  const start = await readFirstBytes(source);
  const isCompressed = start.toString('hex', 0, 2) === GZIP_MARK;
  const encoding = (isCompressed ? undefined : evidentEncoding(start)) ?? 'utf-8';
  const text = decode(isCompressed ? inflate(source, 'gzip') : source.chunks(), encoding);

  const reader = new VectorReader(path, wantedWords);
  for await (const block of inWholeLines(text)) {
    splitLines(block).forEach((line) => reader.read(line.trim()));
  }
  // Vectors that were learned from the web have words with a real replacement character in them.
  const survey =
    reader.hasGarbledWords && !isCompressed && encoding === 'utf-8' ? await surveyUtf8(source) : undefined;
  if (survey?.kind === 'foreign') {
    throw badInput(
      `${path}:${survey.firstLine}: this line is not UTF-8 text. Save the file as UTF-8. ${TEXT_FORM}`,
    );
  }
  return reader.finish();
}

class VectorReader {
  hasGarbledWords = false;
  private readonly vectors = new Map<string, Int8Array>();
  /** The words that the file spells just as they are wanted. Until then, another case or accent stands in. */
  private readonly settled = new Set<string>();
  private dimensions: number | undefined;
  private promisedWords = 0;
  private words = 0;
  private line = 0;

  constructor(
    private readonly path: string,
    private readonly wanted: ReadonlySet<string>,
  ) {}

  read(line: string): void {
    this.line++;
    if (line === '') {
      return;
    }
    const gap = line.search(GAP);
    const written = gap < 0 ? line : line.slice(0, gap);
    if (this.dimensions === undefined && this.readShape(line)) {
      return;
    }
    this.words++;
    if (written.includes(REPLACEMENT_CHARACTER)) {
      this.hasGarbledWords = true;
      return;
    }

    const word = this.wanted.has(written) ? written : normaliseText(written);
    const isBetter = word === written ? !this.settled.has(word) : !this.vectors.has(word);
    const vector = this.wanted.has(word) && isBetter ? this.vectorIn(line) : undefined;
    if (vector !== undefined) {
      this.vectors.set(word, vector);
      if (word === written) {
        this.settled.add(word);
      }
    }
  }

  finish(): WordVectors {
    const { path, dimensions, words, promisedWords } = this;
    if (dimensions === undefined) {
      throw badInput(`${path}: the file is empty. ${TEXT_FORM}`);
    }
    if (words < promisedWords) {
      throw this.problem(
        `the file ends after ${words} of the ${promisedWords} words that its first line promises. Copy it again, or remove that line if you shortened it.`,
      );
    }
    if (this.vectors.size === 0) {
      throw badInput(
        `${path}: none of its words is in the values to compare. Give vectors for their language, or none.`,
      );
    }
    return packVectors(this.vectors, dimensions);
  }

  /** Takes the number of dimensions from the first line, and says whether that is fastText's header. */
  private readShape(line: string): boolean {
    const [, words, stated] = HEADER.exec(line) ?? [];
    const fields = line.split(GAP).slice(1);
    if (fields.length === 0 || !fields.every((field) => NUMBER.test(field))) {
      throw this.problem(`this is neither a word and its numbers, nor a header of two counts. ${TEXT_FORM}`);
    }
    this.promisedWords = Number(words ?? 0);
    this.dimensions = Number(stated ?? fields.length);
    if (this.dimensions < 1 || this.dimensions > MOST_DIMENSIONS) {
      throw this.problem(
        `the vectors have ${this.dimensions} dimensions. Give ones with 1 to ${MOST_DIMENSIONS}.`,
      );
    }
    return stated !== undefined;
  }

  private vectorIn(line: string): Int8Array | undefined {
    const fields = line.split(GAP).slice(1);
    const dimensions = this.dimensions ?? 0;
    // A few of GloVe's entries are phrases with spaces in them.
    if (fields.length > dimensions && !NUMBER.test(fields[0] ?? '')) {
      return undefined;
    }
    if (fields.length !== dimensions) {
      throw this.problem(
        `this word has ${fields.length} numbers, but the file's first line gives each ${dimensions}. Mend or remove the line, or copy the file again.`,
      );
    }
    const faulty = fields.find((field) => !NUMBER.test(field) || !Number.isFinite(Number(field)));
    if (faulty !== undefined) {
      throw this.problem(
        `${JSON.stringify(faulty.slice(0, 20))} is not a number such as -0.25. Mend or remove the line.`,
      );
    }
    return quantised(fields.map(Number));
  }

  private problem(text: string): Error {
    return badInput(`${this.path}:${this.line}: ${text}`);
  }
}
