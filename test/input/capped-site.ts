import { expect, vi } from 'vitest';
import { editSiteFile } from '../../agent/admin/edit-site-file.js';
import { SiteClient } from '../../coordinator/federation/client/site-client.js';
import { PEOPLE, startSiteFolder } from '../support/federation.js';
import { HEAP_MEGABYTES } from './capped-process.js';

const unlimited = (...measures: string[]) => Object.fromEntries(measures.map((one) => [one, 'unlimited']));
const MEASURES = ['predicates', 'candidates', 'answers', 'values', 'reveals'];

export const NO_BUDGETS = {
  enquiriesPerMinute: 'unlimited',
  perEnquiry: unlimited(...MEASURES),
  perDay: unlimited('enquiries', ...MEASURES),
};

export const READS_ALL = { attributes: { '*': 'read' }, mostAlike: 'unlimited' };

/** People in the table of this name, whose columns are `id` and attributes. */
export const peopleIn = (table: string) => ({ entity: 'person', table, key: 'id' });

/** A site whose agent is to have a capped heap. `sql` adds to `PEOPLE`, and `partners` has each one's settings. */
export async function startCappedSite({ sql, datasets, relations = {}, partners }) {
  const site = await startSiteFolder({ sql: `${PEOPLE}; ${sql}` });
  const addresses = {};
  for (const name of Object.keys(partners)) {
    addresses[name] = (await site.join(name)).address;
  }
  await editSiteFile(site.siteDirectory, ({ document }) => {
    const setAll = (path: string[], settings: object) =>
      Object.entries(settings).forEach(([key, value]) =>
        document.setIn([...path, key], document.createNode(value)),
      );
    setAll(['datasets'], datasets);
    setAll(['relations'], relations);
    Object.entries(partners).forEach(([name, settings]) => setAll(['partners', name], settings));
  });

  /** Resolves once all that the first partner may ask is indexed. */
  async function serve() {
    const agent = await site.serve(undefined, { NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}` });
    const client = new SiteClient(Object.values(addresses)[0]);
    const unbuilt = async () =>
      (await client.describe({ deadline: Date.now() + 60_000 })).datasets.filter((one) => one.unavailable);
    await vi
      .waitFor(async () => expect(await unbuilt()).toEqual([]), { timeout: 200_000, interval: 500 })
      .finally(() => client.close());
    return agent;
  }
  return { ...site, addresses, serve };
}

/** The opening of a stream, and the names of the dataset's attributes in their order. */
export async function openingOf(direct, dataset: string) {
  const { revision, attributes } = (await direct.describe()).response.datasets.find(
    ({ name }) => name === dataset,
  );
  return { open: { dataset, revision, purpose: 'a test' }, attributes: attributes.map(({ name }) => name) };
}

export const lastAnswerIn = ({ responses }) => responses.at(-1).results.at(-1).answer.value;
