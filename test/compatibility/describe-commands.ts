import type { Argument, Command, Option } from 'commander';

/** A line for each command, argument and flag, with all that a script can depend on. The help's words may change. */
export function describeCommands(command: Command, above: string[] = []): string {
  const path = [...above, command.name()];
  const lines = [
    path.join(' '),
    ...command.registeredArguments.map((argument) => `  ${describeArgument(argument)}`),
    ...command.options.map((option) => `  ${describeOption(option)}`).sort(),
  ];
  return [`${lines.join('\n')}\n`, ...command.commands.map((below) => describeCommands(below, path))].join(
    '\n',
  );
}

function describeArgument(argument: Argument) {
  const name = argument.name() + (argument.variadic ? '...' : '');
  return argument.required ? `<${name}>` : `[${name}]`;
}

function describeOption(option: Option) {
  const facts = [
    option.mandatory && 'required',
    option.argChoices && `one of ${option.argChoices.join('|')}`,
    option.defaultValue !== undefined &&
      `default ${option.defaultValueDescription ?? JSON.stringify(option.defaultValue)}`,
    option.envVar && `or $${option.envVar}`,
    option.conflictsWith.length > 0 && `not with ${option.conflictsWith.toSorted().join('|')}`,
  ];
  return [option.flags, ...facts.filter(Boolean)].join('  ');
}
