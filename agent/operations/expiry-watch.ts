import { DAY_MS } from '../../core/runtime/certificates/checks.js';
import type { Log } from '../../core/runtime/log.js';
import { expiryFindings } from '../config/expiry.js';
import type { SiteConfig } from '../config/load-config.js';

const LOG_LEVEL = { ok: 'info', warning: 'warn', problem: 'error' } as const;

/** Logs when the certificates expire, now and once a day. Gives the function that ends the watch. */
export function watchExpiry(config: SiteConfig, log: Log): () => void {
  const report = (): void => {
    for (const { subject, level, text, remedy } of expiryFindings(config)) {
      log[LOG_LEVEL[level]]({ event: 'expiry', subject, remedy }, `${subject}: ${text}`);
    }
  };
  report();
  const timer = setInterval(report, DAY_MS);
  return () => clearInterval(timer);
}
