import { constants } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { ADDRESS_FORM, parseAddress } from '../../../core/runtime/address.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

interface ServeFlags {
  readonly listen?: string;
  readonly operations?: string;
}

export function addServeCommand(agent: Command): void {
  agent
    .command('serve')
    .description('answer partners until stopped, logging as JSON on standard error')
    .argument('<site-dir>', 'the folder that "agent init" made')
    .addOption(
      new Option('--listen <host:port>', 'listen here instead of where agent.yaml says')
        .env('MATCHTREE_LISTEN')
        .argParser(address),
    )
    .addOption(
      new Option('--operations <host:port>', 'serve /healthz, /readyz and /metrics here')
        .env('MATCHTREE_OPERATIONS')
        .argParser(address),
    )
    .action(serve);
}

function address(text: string): string {
  if (parseAddress(text) === undefined) {
    throw new InvalidArgumentError(ADDRESS_FORM);
  }
  return text;
}

async function serve(siteDirectory: string, flags: ServeFlags): Promise<void> {
  const stopAsked = takeOverSignals();
  const { loadSiteConfig } = await import('../../../agent/config/load-config.js');
  const { runService } = await import('../../../agent/operations/service.js');
  const { withTracing } = await import('../../../core/runtime/telemetry/tracing.js');

  const config = await loadSiteConfig(siteDirectory);
  const listen = flags.listen ?? config.listen;
  const operations = { ...config.operations, listen: flags.operations ?? config.operations.listen };

  await withTracing('matchtree-agent', () => runService({ ...config, listen, operations }, stopAsked));
  // A first build may still be running. Postgres rolls it back when its connections close.
  process.exit(0);
}

/** Resolves on the first signal to stop, which elsewhere ends the process at once. Here the second does. */
function takeOverSignals(): Promise<void> {
  let asked = false;
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) {
      const immediateExits = process.listeners(signal);
      process.on(signal, () => {
        if (asked) {
          process.exit(128 + constants.signals[signal]);
        }
        asked = true;
        resolve();
      });
      immediateExits.forEach((listener) => process.off(signal, listener));
    }
  });
}
