import { type Command, Option } from 'commander';
import type { TableOptions } from '../../core/tables/table.js';

/** Each flag for all of a command's files (`sheet`), and for one of them (`leftSheet`). */
export interface TableFlags extends TableOptions {
  readonly [forOneFile: `${string}${'Encoding' | 'Separator' | 'Sheet' | 'Records'}`]: string | undefined;
  readonly [forOneFile: `${string}Header`]: boolean | undefined;
}

const HELP_GROUP = 'Reading files:';

/**
 * `files` are the names of the command's files, by default those of its arguments. A file's name is part of
 * the flag, as in `--no-left-header`, because an optional value would swallow the argument after it.
 */
export function addTableFlags(
  command: Command,
  files: readonly string[] = command.registeredArguments.map((argument) => argument.name()),
): Command {
  for (const option of optionsFor('')) {
    command.addOption(option.helpGroup(HELP_GROUP));
  }
  for (const option of files.flatMap((file) => optionsFor(`${file}-`))) {
    command.addOption(option.hideHelp());
  }

  const [first] = files;
  return command.addHelpText(
    'after',
    first === undefined
      ? ''
      : `\nThe flags for reading files apply to all of them. For one, put its name\n` +
          `(${files.join(', ')}) in the flag: --${first}-sheet NAME, --no-${first}-header.`,
  );
}

export function tableOptionsFor(flags: TableFlags, which: string): TableOptions {
  return {
    encoding: flags[`${which}Encoding`] ?? flags.encoding,
    separator: flags[`${which}Separator`] ?? flags.separator,
    sheet: flags[`${which}Sheet`] ?? flags.sheet,
    records: flags[`${which}Records`] ?? flags.records,
    header: flags[`${which}Header`] ?? flags.header,
  };
}

function optionsFor(prefix: string): Option[] {
  return [
    new Option(`--${prefix}encoding <name>`, 'the encoding of a text file (default: detected)'),
    new Option(`--${prefix}separator <character>`, 'what parts the fields of a row (default: detected)'),
    new Option(`--${prefix}sheet <name>`, 'the sheet of a workbook'),
    new Option(`--${prefix}records <name>`, 'where the records are in a JSON or XML file'),
    new Option(`--${prefix}header`, 'the first row names the columns, even if it looks like a record'),
    new Option(`--no-${prefix}header`, 'the first row is a record'),
  ];
}
