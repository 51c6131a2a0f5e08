import { type Command, Option } from 'commander';
import type { SettingFlags } from '../../../coordinator/service/settings.js';
import { printLines } from '../../print/lines.js';
import { addressArgument, portArgument } from '../../flags/address.js';
import { takeOverSignals } from '../../stop-signals.js';

export function addServeCommand(coordinator: Command): void {
  coordinator
    .command('serve')
    .description('serve the console and the API until stopped, logging as JSON on standard error')
    .argument('<dir>', "the coordinator's folder")
    .addOption(
      new Option('--listen <host:port>', 'where to listen (default: 127.0.0.1:8080)')
        .env('MATCHTREE_COORDINATOR_LISTEN')
        .argParser(addressArgument),
    )
    .option('--port <number>', 'listen on this port instead', portArgument)
    .addOption(
      new Option('--database <url>', 'a Postgres of your own (default: an embedded one in DIR/database)').env(
        'MATCHTREE_COORDINATOR_DATABASE',
      ),
    )
    .action(serve);
}

async function serve(directory: string, flags: SettingFlags): Promise<void> {
  const { openFolder } = await import('../../../coordinator/federation/folder/folder.js');
  const { readEverySite } = await import('../../../coordinator/federation/folder/cards.js');
  const { readServiceSettings } = await import('../../../coordinator/service/settings.js');
  const { startService } = await import('../../../coordinator/service/start.js');
  const { createSetupCode } = await import('../../../coordinator/service/accounts/codes.js');
  const { createLog } = await import('../../../core/runtime/log.js');
  const { withTracing } = await import('../../../core/runtime/telemetry/tracing.js');

  const folder = await openFolder(directory);
  const settings = readServiceSettings(folder, flags);
  const log = createLog({}, settings.logLevel);
  await withTracing('matchtree-coordinator', async () => {
    const service = await startService({ settings, log, readSites: () => readEverySite(folder) });
    const stopAsked = takeOverSignals();
    log.info({ event: 'listening', url: service.url }, `The console and the API are at ${service.url}.`);
    const setupCode = await createSetupCode(service.pool);
    printLines([
      `The console is at ${service.url}`,
      ...(setupCode === undefined
        ? []
        : [
            'There is no administrator yet. To become the first, open',
            `  ${service.url}/setup#${setupCode}`,
          ]),
    ]);
    await stopAsked;
    await service.stop();
  });
  // A site that does not answer may still hold a call open.
  process.exit(0);
}
