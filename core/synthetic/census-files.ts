import { readFile } from 'node:fs/promises';

import { badInput, messageOf } from '../runtime/errors.js';
import type { Weighted } from './distribution.js';

interface FileFormat {
  /** Captures `value` and `weight`. */
  readonly line: RegExp;
  readonly header?: string;
  readonly expected: string;
}

const NAME_FORMAT: FileFormat = {
  line: /^(?<value>[A-Z]+)\s+(?<weight>\d{1,2}\.\d+)\s+\d+\.\d+\s+\d+$/,
  expected: 'a name, its percentage, the running percentage and its rank, as in "SMITH 1.006 1.006 1"',
};

const POSTCODE_FORMAT: FileFormat = {
  line: /^(?<value>\d{5})\t(?<weight>\d+)(\t|$)/,
  header: 'ZCTA5',
  expected: 'a five-digit ZIP code, a tab and its population',
};

const CITY_FORMAT: FileFormat = {
  line: /^(?<value>[^,"]+),[^,]+,(?<weight>\d+)(,|$)/,
  header: 'City,State,Population',
  expected: 'a city, its state and its population, as in "Dayton,Ohio,143355"',
};

/** The mean of the percentages that the census rounds to 0.000, worked out from its running total. */
const ROUNDED_AWAY_PERCENTAGE = 0.000186;

/** Names, each with its share of 1. The census leaves out the rarest tenth of people. */
export async function readNameShares(path: string): Promise<Weighted<string>[]> {
  const entries = await readEntries(path, NAME_FORMAT);
  return entries.map(({ value, weight }) => ({
    value: value.charAt(0) + value.slice(1).toLowerCase(),
    weight: (weight === 0 ? ROUNDED_AWAY_PERCENTAGE : weight) / 100,
  }));
}

export function readPostcodePopulations(path: string): Promise<Weighted<string>[]> {
  return readEntries(path, POSTCODE_FORMAT);
}

export function readCityPopulations(path: string): Promise<Weighted<string>[]> {
  return readEntries(path, CITY_FORMAT);
}

async function readEntries(path: string, format: FileFormat): Promise<Weighted<string>[]> {
  const text = await readText(path);
  const entries: Weighted<string>[] = [];

  for (const [index, untrimmed] of text.split('\n').entries()) {
    const line = untrimmed.trim();
    const isHeader = index === 0 && format.header !== undefined && line.startsWith(format.header);
    if (line === '' || isHeader) {
      continue;
    }

    const { value, weight } = format.line.exec(line)?.groups ?? {};
    if (value === undefined || weight === undefined) {
      throw badInput(`${path}:${index + 1}: expected ${format.expected}. Use the file as published.`);
    }
    entries.push({ value, weight: Number(weight) });
  }

  if (!entries.some((entry) => entry.weight > 0)) {
    throw badInput(`${path}: counts nobody. Each line should hold ${format.expected}.`);
  }
  return entries;
}

async function readText(path: string): Promise<string> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    throw badInput(
      `${path}: cannot be read (${messageOf(error)}). Name the folder that holds the census files.`,
      error,
    );
  }
}
