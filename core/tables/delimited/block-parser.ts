import { CsvError, parse, type Options } from 'csv-parse/sync';
import { at } from '../../collections/at.js';
import { countLineEnds, dropLines, splitLines } from '../bytes/lines.js';
import type { TableRow } from '../table.js';

export interface ParsedBlock {
  /** Rows of any width, blank ones included. */
  readonly rows: readonly TableRow[];
  /** The line after the last of the rows. */
  readonly nextLine: number;
  /** Why parsing stopped at `nextLine`, with the text from there on. An open quote may close in the next block. */
  readonly stop?: { readonly cause: 'open-quote' | 'text-after-quote'; readonly rest: string };
}

/** Parses whole lines of delimited text, the first of which starts a row. */
export function parseBlock(block: string, separator: string, firstLine: number): ParsedBlock {
  return parseOneRowALine(block, separator, firstLine) ?? parseAnyRows(block, separator, firstLine);
}

/**
 * The usual case, at several times the speed: only lines with a quote go through the parser. Undefined if
 * any of those is not a whole row by itself.
 */
function parseOneRowALine(block: string, separator: string, firstLine: number): ParsedBlock | undefined {
  const lines = splitLines(block);
  const quotedLines = lines.filter((line) => line.includes('"'));
  const quotedRows = quotedLines.length === 0 ? [] : tryParse(quotedLines.join('\n'), separator);
  if (quotedRows instanceof CsvError || quotedRows.length !== quotedLines.length) {
    return undefined;
  }

  let quotedSeen = 0;
  const rows = lines.map((line, index) => ({
    line: firstLine + index,
    cells: line.includes('"') ? at(quotedRows, quotedSeen++) : splitUnquoted(line, separator),
  }));
  return { rows, nextLine: firstLine + lines.length };
}

function splitUnquoted(line: string, separator: string): string[] {
  return line.split(separator).map((cell) => cell.trim());
}

function parseAnyRows(block: string, separator: string, firstLine: number): ParsedBlock {
  const outcome = tryParse(block, separator);
  if (!(outcome instanceof CsvError)) {
    return numberRows(outcome, firstLine);
  }

  const soundRows = Number(outcome.records);
  const before = soundRows > 0 ? parse(block, { ...optionsFor(separator), to: soundRows }) : [];
  const { rows, nextLine } = numberRows(before, firstLine);
  const cause = outcome.code === 'CSV_QUOTE_NOT_CLOSED' ? 'open-quote' : 'text-after-quote';
  return { rows, nextLine, stop: { cause, rest: dropLines(block, nextLine - firstLine) } };
}

/** The parser's own count gives the line on which a row ends, and counts a quoted CRLF as two. */
function numberRows(parsed: readonly string[][], firstLine: number): ParsedBlock {
  const rows: TableRow[] = [];
  let line = firstLine;
  for (const cells of parsed) {
    rows.push({ line, cells });
    line += cells.reduce((lines, cell) => lines + countLineEnds(cell), 1);
  }
  return { rows, nextLine: line };
}

function tryParse(text: string, separator: string): string[][] | CsvError {
  try {
    return parse(text, optionsFor(separator));
  } catch (error) {
    if (error instanceof CsvError) {
      return error;
    }
    throw error;
  }
}

function optionsFor(separator: string): Options {
  return {
    delimiter: separator,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    // Together these two keep a quote within a bare value (5'10") as text, yet refuse text after a closing
    // quote. Without `trim`, a quote left open would swallow the rows up to the next quote in silence.
    relax_quotes: true,
    trim: true,
  };
}
