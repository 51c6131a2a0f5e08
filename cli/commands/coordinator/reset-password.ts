import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { ServiceSettings, SettingFlags } from '../../../coordinator/service/settings.js';
import { withCleanup } from '../../../core/runtime/cleanup.js';
import { badInput, messageOf } from '../../../core/runtime/errors.js';
import { printLines, printNotes } from '../../print/lines.js';

export function addResetPasswordCommand(coordinator: Command): void {
  coordinator
    .command('reset-password')
    .summary('print a link that sets a new password')
    .description(
      'Print a one-time link with which a user, such as a locked-out administrator, sets a new password. ' +
        'With the embedded database, stop the coordinator first.',
    )
    .argument('<dir>', "the coordinator's folder")
    .argument('<username>', 'whose password')
    .addOption(
      new Option('--database <url>', 'the Postgres that "serve" is given').env(
        'MATCHTREE_COORDINATOR_DATABASE',
      ),
    )
    .action(resetPassword);
}

async function resetPassword(directory: string, username: string, flags: SettingFlags): Promise<void> {
  const { openFolder } = await import('../../../coordinator/federation/folder/folder.js');
  const { readServiceSettings } = await import('../../../coordinator/service/settings.js');
  const { openDatabase } = await import('../../../coordinator/store/database.js');
  const { accountByUsername } = await import('../../../coordinator/service/accounts/users.js');
  const { CODE_HOURS, createResetCode } = await import('../../../coordinator/service/accounts/codes.js');

  const settings = readServiceSettings(await openFolder(directory), flags);
  const embedded = 'directory' in settings.database ? settings.database.directory : undefined;
  if (embedded !== undefined && !existsSync(embedded)) {
    throw badInput(
      `There is no database in "${embedded}". If "serve" is given --database, give it here too.`,
    );
  }

  await withCleanup(async (cleanup) => {
    const { pool } = await openDatabase(settings.database, cleanup).catch(explainInUse);
    const user = (await accountByUsername(pool, username))?.user;
    if (user === undefined) {
      throw badInput(`There is no user "${username}". Give the username that they log in with.`);
    }
    const { code } = await createResetCode(pool, user);
    printLines([
      `${embedded === undefined ? 'Open' : 'Start the coordinator, then open'} this link within ${CODE_HOURS} hours. It works once.`,
      `  ${consoleUrl(settings)}/reset#${code}`,
    ]);
    if (user.status !== 'active') {
      printNotes([`The account is ${user.status}, and a new password does not change that.`]);
    }
  });
}

function explainInUse(error: unknown): never {
  if (messageOf(error).includes('in use by another run')) {
    throw badInput(
      'The coordinator is running, and only one program can open its embedded database. Stop it, run this command, and start it again.',
      error,
    );
  }
  throw error;
}

function consoleUrl({ url, https, listen: { host, port } }: ServiceSettings): string {
  const name = host.includes(':') ? `[${host}]` : host;
  return url ?? `${https === undefined ? 'http' : 'https'}://${name}:${port}`;
}
