import { startWithCleanup } from '../../core/runtime/cleanup.js';
import { messageOf } from '../../core/runtime/errors.js';
import type { Log } from '../../core/runtime/log.js';
import { describeFault } from '../../core/runtime/postgres.js';
import { Federation } from '../federation/federation.js';
import type { JoinedSite } from '../federation/folder/joined-site.js';
import { startCourier } from '../investigation/hooks/courier.js';
import { startExpiringValues } from '../investigation/retention/sweep.js';
import { startWatching } from '../investigation/watches/start-watching.js';
import { startAutomaticMerges } from '../investigation/merges/automatic.js';
import { startSweepingAccounts } from './accounts/sweep.js';
import { repeat } from './concurrency/repeat.js';
import { startWorkers } from './workers/workers.js';
import { Registry } from './registry/registry.js';
import { openDatabase } from '../store/database.js';
import { recordCosts } from '../store/ledger.js';
import { SharedSettings } from '../store/shared-settings.js';
import { listen } from '../api/listen.js';
import type { Service } from './service.js';
import type { ServiceSettings } from './settings.js';
import { Work } from './concurrency/work.js';

const CARDS_EVERY_MS = 2000;

export interface ServiceOptions {
  readonly settings: ServiceSettings;
  readonly log: Log;
  /** Called every few seconds, so that sites can be added and removed without a restart. */
  readonly readSites: () => Promise<readonly JoinedSite[]>;
}

export interface RunningService extends Service {
  /** Where users reach it. */
  readonly url: string;
  /** Lets the requests in progress finish. */
  stop(): Promise<void>;
}

export function startService({ settings, log, readSites }: ServiceOptions): Promise<RunningService> {
  return startWithCleanup(async (cleanup) => {
    const joined = await readSites();
    const { pool, url: databaseUrl } = await openDatabase(settings.database, cleanup);

    const federation = new Federation((site, cost) =>
      recordCosts(pool, [{ ...cost, site: site.name, user: undefined, enquiries: 0, incomplete: 0 }]).catch(
        (error: unknown) => log.warn({ event: 'ledger', site: site.name }, describeFault(error)),
      ),
    );
    cleanup.add(() => federation.close());
    federation.update(joined);
    cleanup.add(followCards(federation, readSites, log));
    void federation.check(federation.sites, 0);

    const service = {
      settings,
      databaseUrl,
      pool,
      log,
      federation,
      registry: new Registry(pool),
      shared: new SharedSettings(pool),
      work: new Work(),
    };
    cleanup.add(await startWorkers(service));
    cleanup.add(startAutomaticMerges(service));
    cleanup.add(startCourier(service));
    cleanup.add(startWatching(service));
    cleanup.add(startExpiringValues(service));
    cleanup.add(startSweepingAccounts(service));

    return { ...service, url: await listen(service, cleanup), stop: () => cleanup.run() };
  });
}

/** Gives the function that stops it. */
function followCards(
  federation: Federation,
  readSites: ServiceOptions['readSites'],
  log: Log,
): () => Promise<void> {
  let reported = '';
  const read = async (): Promise<void> => {
    try {
      federation.update(await readSites());
      reported = '';
    } catch (error) {
      if (messageOf(error) !== reported) {
        reported = messageOf(error);
        log.error({ event: 'cards' }, `${reported} Until then, the sites stay as they were.`);
      }
    }
  };
  return repeat(read, { everyMs: CARDS_EVERY_MS, event: 'cards', log });
}
