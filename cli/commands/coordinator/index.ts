import type { Command } from 'commander';
import { addAddSiteCommand } from './add-site.js';
import { addInitCommand } from './init.js';
import { addRemoveSiteCommand } from './remove-site.js';
import { addResetPasswordCommand } from './reset-password.js';
import { addServeCommand } from './serve.js';
import { addSitesCommand } from './sites.js';
import { addTrainCommand } from './train.js';

export function addCoordinatorCommands(program: Command): void {
  const coordinator = program
    .command('coordinator')
    .description('join the sites that you are to ask, and serve the console and the API');
  addInitCommand(coordinator);
  addAddSiteCommand(coordinator);
  addSitesCommand(coordinator);
  addRemoveSiteCommand(coordinator);
  addTrainCommand(coordinator);
  addServeCommand(coordinator);
  addResetPasswordCommand(coordinator);
}
