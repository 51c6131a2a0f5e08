import { Command } from 'commander';

type AddCommand = (program: Command) => void;

/** In the order of the help. */
const COMMANDS: Readonly<Record<string, () => Promise<AddCommand>>> = {
  demo: async () => (await import('./commands/demo.js')).addDemoCommand,
  link: async () => (await import('./commands/link.js')).addLinkCommand,
  train: async () => (await import('./commands/train.js')).addTrainCommand,
  predict: async () => (await import('./commands/predict.js')).addPredictCommand,
  evaluate: async () => (await import('./commands/evaluate.js')).addEvaluateCommand,
  block: async () => (await import('./commands/block.js')).addBlockCommand,
  generate: async () => (await import('./commands/generate.js')).addGenerateCommand,
  agent: async () => (await import('./commands/agent/index.js')).addAgentCommands,
  coordinator: async () => (await import('./commands/coordinator/index.js')).addCoordinatorCommands,
  enquire: async () => (await import('./commands/enquire.js')).addEnquireCommand,
};

/**
 * Every command, with its arguments and flags; or only what the first word of a command line needs. Loading
 * takes most of a short command's time, and an agent then holds none of the coordinator's code.
 */
export async function createProgram(version: string, firstWord = ''): Promise<Command> {
  const program = new Command('matchtree')
    .description(
      'Record linkage between organisations: the answer of a full table transfer, for a few kilobytes.',
    )
    .version(version)
    .showHelpAfterError('Add --help for the usage.')
    .exitOverride();
  const needsAll = !Object.hasOwn(COMMANDS, firstWord) && firstWord !== '--version';
  for (const [name, load] of Object.entries(COMMANDS)) {
    if (needsAll || name === firstWord) {
      (await load())(program);
    }
  }
  return program;
}
