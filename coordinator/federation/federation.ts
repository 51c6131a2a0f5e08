import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { badInput } from '../../core/runtime/errors.js';
import { isSameName } from '../../core/runtime/organisation-name.js';
import { suggestion } from '../../core/runtime/suggestion.js';
import type { JoinedSite } from './folder/joined-site.js';
import { type Cost, noCost, Site } from './site.js';

/** A site's audit log has an entry for each description, so none is asked for without need. */
export const DESCRIPTION_AGE_MS = 30_000;

const CHECK_TIMEOUT_MS = 10_000;

/** The sites of a running coordinator. */
export class Federation {
  private current: readonly Site[] = [];
  private readonly checks = new Map<Site, Promise<void>>();

  /** `onCheck` is told the cost of each description that was no part of an enquiry. It must not fail. */
  constructor(private readonly onCheck: (site: Site, cost: Cost) => Promise<void>) {}

  get sites(): readonly Site[] {
    return this.current;
  }

  /** Follows the cards. A site whose card is unchanged keeps its connections. */
  update(joined: readonly JoinedSite[]): void {
    const earlier = this.current;
    this.current = joined.map((one) => {
      const kept = earlier.find((site) => isDeepStrictEqual(site.joined.address, one.address));
      return kept === undefined ? new Site(one) : Object.assign(kept, { joined: one });
    });
    earlier.filter((site) => !this.current.includes(site)).forEach((site) => site.close());
  }

  find(name: string): Site | undefined {
    return this.current.find((site) => isSameName(site.name, name));
  }

  /** The named sites, or all of them. It is never none. */
  choose(names?: readonly string[]): Site[] {
    const known = this.current.map(({ name }) => name);
    if (known.length === 0) {
      throw badInput(
        'This coordinator has joined no site. An administrator adds a card with "matchtree coordinator add-site".',
      );
    }
    const chosen = (names ?? known).map((name) => {
      const site = this.find(name);
      if (site === undefined) {
        throw badInput(`This coordinator has joined no site "${name}". ${suggestion(name, known)}`);
      }
      return site;
    });
    return [...new Set(chosen)];
  }

  /** Has those sites described anew whose news is older than `mostAgeMs`. Slow ones go on after `waitMs`. */
  async check(sites: readonly Site[], mostAgeMs: number, waitMs = CHECK_TIMEOUT_MS): Promise<void> {
    const stale = sites.filter(({ health }) => Date.now() - (health?.checkedAt ?? 0) >= mostAgeMs);
    if (stale.length > 0) {
      const checks = stale.map((site) => this.checks.get(site) ?? this.startCheck(site));
      await Promise.race([Promise.all(checks), sleep(waitMs, undefined, { ref: false })]);
    }
  }

  close(): void {
    this.update([]);
  }

  private startCheck(site: Site): Promise<void> {
    const cost = noCost();
    const check = site
      .describe(Date.now() + CHECK_TIMEOUT_MS, cost)
      // The site's health has the problem.
      .catch(() => undefined)
      .then(() => this.onCheck(site, cost))
      .finally(() => this.checks.delete(site));
    this.checks.set(site, check);
    return check;
  }
}
