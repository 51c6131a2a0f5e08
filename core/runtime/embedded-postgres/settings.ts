import { badInput } from '../errors.js';
import { LOOPBACK } from './free-port.js';

export type Settings = Readonly<Record<string, string>>;

const DEFAULTS: Settings = {
  shared_buffers: '256MB',
  work_mem: '16MB',
  maintenance_work_mem: '256MB',
  max_wal_size: '4GB',
  random_page_cost: '1.1',
  // Compiling a short query takes longer than running it.
  jit: 'off',
  // Parallel queries would otherwise use /dev/shm, of which a container has 64 MB.
  dynamic_shared_memory_type: 'mmap',
  // With no replica to feed, a bulk load into a new table can skip the write-ahead log.
  wal_level: 'minimal',
  max_wal_senders: '0',
};

/** For a cluster that no later run will open. */
const WITHOUT_DURABILITY: Settings = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off' };

const LOOPBACK_ONLY: Settings = { listen_addresses: LOOPBACK, unix_socket_directories: '' };

const RESERVED = new Set([...Object.keys(LOOPBACK_ONLY), 'port', 'data_directory']);

/** The server's arguments for our settings and the caller's. Of two for one setting, the later wins. */
export function settingArguments(overrides: Settings, durable: boolean): string[] {
  for (const name of Object.keys(overrides)) {
    if (RESERVED.has(name.toLowerCase().replaceAll('-', '_'))) {
      throw badInput(`Embedded Postgres chooses its setting "${name}" itself. Leave that setting out.`);
    }
  }
  const layers = [DEFAULTS, durable ? {} : WITHOUT_DURABILITY, overrides, LOOPBACK_ONLY];
  const settings = layers.flatMap((layer) => Object.entries(layer));
  return settings.flatMap(([name, value]) => ['-c', `${name}=${value}`]);
}
