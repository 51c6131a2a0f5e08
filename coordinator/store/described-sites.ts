import { isInDate } from '../../core/runtime/certificate-checks.js';
import type { Cleanup } from '../../core/runtime/cleanup.js';
import { messageOf } from '../../core/runtime/errors.js';
import type { DescribeResponse } from '../../proto/generated/matchtree/v1/agent.js';
import { type SiteAddress, SiteClient } from '../site/site-client.js';
import type { JoinedSite } from './joined-site.js';

/** A site, with what it publishes to us or else why it would not say. */
export type DescribedSite = JoinedSite & { readonly client: SiteClient } & (
    | { readonly description: DescribeResponse; readonly problem?: undefined }
    | { readonly description?: undefined; readonly problem: string }
  );

export function connect(address: SiteAddress, cleanup: Cleanup): SiteClient {
  const client = new SiteClient(address);
  cleanup.add(() => client.close());
  return client;
}

/** Asks all at once. One that fails spoils no other. */
export function describeSites(
  sites: readonly JoinedSite[],
  deadline: number,
  cleanup: Cleanup,
): Promise<DescribedSite[]> {
  return Promise.all(
    sites.map(async (site): Promise<DescribedSite> => {
      const client = connect(site.address, cleanup);
      if (!isInDate(site.lifetime)) {
        // The site would only drop the connection, without a reason.
        return { ...site, client, problem: site.expiryWarning ?? '' };
      }
      try {
        return { ...site, client, description: await client.describe({ deadline }) };
      } catch (error) {
        return { ...site, client, problem: messageOf(error) };
      }
    }),
  );
}
