import type { Command } from 'commander';
import { addAuditCommand } from './audit.js';
import { addCheckCommand } from './check.js';
import { addExplainCommand } from './explain.js';
import { addGrantCommand } from './grant.js';
import { addInitCommand } from './init.js';
import { addPreviewCommand } from './preview.js';
import { addRenewCommand } from './renew.js';
import { addRevokeCommand } from './revoke.js';
import { addServeCommand } from './serve.js';
import { addUninstallCommand } from './uninstall.js';

export function addAgentCommands(program: Command): void {
  const agent = program.command('agent').description("publish your organisation's tables to its partners");
  addInitCommand(agent);
  addPreviewCommand(agent);
  addCheckCommand(agent);
  addGrantCommand(agent);
  addExplainCommand(agent);
  addServeCommand(agent);
  addAuditCommand(agent);
  addRevokeCommand(agent);
  addRenewCommand(agent);
  addUninstallCommand(agent);
}
