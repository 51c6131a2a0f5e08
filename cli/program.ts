import { Command } from 'commander';
import { addAgentCommands } from './commands/agent/index.js';
import { addBlockCommand } from './commands/block.js';
import { addCoordinatorCommands } from './commands/coordinator/index.js';
import { addDemoCommand } from './commands/demo.js';
import { addEnquireCommand } from './commands/enquire.js';
import { addEvaluateCommand } from './commands/evaluate.js';
import { addGenerateCommand } from './commands/generate.js';
import { addLinkCommand } from './commands/link.js';
import { addPredictCommand } from './commands/predict.js';
import { addTrainCommand } from './commands/train.js';

/** Every command, with its arguments and flags. */
export function createProgram(version: string): Command {
  const program = new Command('matchtree')
    .description(
      'Record linkage between organisations: the answer of a full table transfer, for a few kilobytes.',
    )
    .version(version)
    .showHelpAfterError('Add --help for the usage.')
    .exitOverride();
  addDemoCommand(program);
  addLinkCommand(program);
  addTrainCommand(program);
  addPredictCommand(program);
  addEvaluateCommand(program);
  addBlockCommand(program);
  addGenerateCommand(program);
  addAgentCommands(program);
  addCoordinatorCommands(program);
  addEnquireCommand(program);
  return program;
}
