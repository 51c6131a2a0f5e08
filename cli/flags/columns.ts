import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ColumnChoices, ColumnPair, IdColumns } from '../../coordinator/link/columns/column-plan.js';
import type { ValueOptions } from '../../coordinator/link/columns/survey.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import { ATTRIBUTE_TYPES } from '../../core/values/entity-type.js';
import { repeated } from './repeated.js';
import { wholeNumber } from './whole-number.js';

/** Which columns of two files are compared, and how their values are written. */
export interface ColumnFlags extends ValueOptions {
  readonly id?: IdColumns;
  readonly map?: ColumnPair[];
  readonly ignore?: string[];
  readonly type?: ColumnChoices['types'];
}

export function addColumnFlags(command: Command): Command {
  return command
    .optionsGroup('Columns:')
    .option(
      '--id <column>',
      'the id column, or LEFT~RIGHT (default: one named "id", else the row number)',
      parseIdColumns,
    )
    .option('--map <left~right>', 'pair two columns, or the two id columns; repeatable', addPair)
    .option('--ignore <column>', 'do not compare this column; repeatable', repeated)
    .option('--type <column=type>', 'compare this column as this type; repeatable', addType)
    .addOption(
      new Option('--date-order <order>', 'how to read 01/02/1980 where a column does not show it').choices([
        'dmy',
        'mdy',
      ]),
    )
    .option(
      '--latest-year <year>',
      'the latest that a two-digit year can mean (default: this one)',
      wholeNumber(100, 9999),
    )
    .addOption(
      new Option('--decimal <mark>', 'how to read 1,234 where a column does not show it').choices([
        'point',
        'comma',
      ]),
    );
}

export function columnChoicesOf(flags: ColumnFlags): ColumnChoices {
  return { id: flags.id, map: flags.map ?? [], ignore: flags.ignore ?? [], types: flags.type ?? [] };
}

export function parseIdColumns(text: string): IdColumns {
  const [left = '', right = left, ...rest] = text.split('~');
  if ((left === '' && right === '') || rest.length > 0) {
    throw new InvalidArgumentError('Write it as COLUMN, or as LEFT_COLUMN~RIGHT_COLUMN.');
  }
  return { left: left === '' ? undefined : left, right: right === '' ? undefined : right };
}

function addPair(text: string, pairs: ColumnPair[] = []): ColumnPair[] {
  const [left = '', right = '', ...rest] = text.split('~');
  if (left === '' || right === '' || rest.length > 0) {
    throw new InvalidArgumentError('Write it as LEFT_COLUMN~RIGHT_COLUMN.');
  }
  return [...pairs, { left, right }];
}

function addType(text: string, types: ColumnChoices['types'] = []): ColumnChoices['types'] {
  const split = text.lastIndexOf('=');
  const written = text
    .slice(split + 1)
    .trim()
    .toLowerCase()
    .replace(/[ _]/, '-');
  const type = ATTRIBUTE_TYPES.find((known) => known === written);
  if (split < 1 || type === undefined) {
    throw new InvalidArgumentError(`Write it as COLUMN=TYPE. ${suggestion(written, ATTRIBUTE_TYPES)}`);
  }
  return [...types, { column: text.slice(0, split), type }];
}
