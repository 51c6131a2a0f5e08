import { type SiteAddress, SiteClient } from '../../coordinator/federation/client/site-client.js';
import { comparatorsToIndex, type Model } from '../../coordinator/model/model.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { range } from '../../core/collections/range.js';
import { LABELLED_BUILT_IN_ENTITIES } from '../../core/entities/built-in.js';
import type { Cleanup } from '../../core/runtime/cleanup.js';
import { startEmbeddedPostgres } from '../../core/runtime/embedded-postgres/start.js';
import { createDatabase, withDatabase } from '../../core/runtime/postgres.js';
import { copyField, copyInto } from '../../core/runtime/postgres-bulk.js';
import { zipfFrequencies } from '../../core/synthetic/frequencies.js';
import { type Person, Population } from '../../core/synthetic/population.js';
import { startLocalSite } from '../local/local-site.js';
import { BUSINESSES, CREATE_EMPLOYERS, EMPLOYED_BY, REGISTRAR } from './employers.js';
import { DEMO_PEOPLE, type Organisation, ORGANISATIONS } from './organisations.js';

const SEED = 1;

export interface DemoSite {
  readonly organisation: Organisation;
  readonly rows: number;
  readonly address: SiteAddress;
  readonly client: SiteClient;
  /** Writes to the organisation's own table, as its own systems would. The agent is not told. */
  insert(people: ReadonlyMap<number, Person>): Promise<void>;
}

export interface DemoFederation {
  readonly model: Model;
  readonly population: Population;
  readonly sites: readonly DemoSite[];
  /** Of the Postgres that holds them all. */
  readonly serverUrl: string;
}

/** Three organisations, each with its own database, authority and agent, on one embedded Postgres server. */
export async function startDemoFederation(
  cleanup: Cleanup,
  log: (message: string) => void,
  { withEmployers }: { withEmployers: boolean },
): Promise<DemoFederation> {
  const model = parseModel('the person model', '{ version: 1, entity: person }');
  const label = LABELLED_BUILT_IN_ENTITIES.get('person')?.label;
  const population = new Population({ seed: SEED, rows: DEMO_PEOPLE, frequencies: zipfFrequencies() });
  const postgres = await startEmbeddedPostgres();
  cleanup.add(() => postgres.stop());

  const startSite = async (organisation: Organisation, databaseUrl: string): Promise<DemoSite> => {
    const { name, table, key } = organisation;
    const insert = (people: ReadonlyMap<number, Person>): Promise<void> => {
      const lines = Array.from(people, ([number, person]) => copyLine(organisation.rowOf(person, number)));
      return withDatabase(databaseUrl, (connection) => copyInto(connection, table, [lines.join('')]));
    };
    const known = range(0, DEMO_PEOPLE).filter(organisation.knows);
    await withDatabase(databaseUrl, (connection) => connection.query(organisation.createTable));
    await insert(new Map(known.map((number) => [number, population.row(number)])));

    const mapping = new Map(Object.entries(organisation.mapping));
    const attributes = model.entity.attributes.flatMap((attribute) => {
      const source = mapping.get(attribute.name);
      return source === undefined
        ? []
        : { ...attribute, ...source, indexed: comparatorsToIndex(model, attribute.name) };
    });
    const people = { name: 'people', entity: 'person', label, table, key, attributes };
    const hasEmployers = withEmployers && organisation.database === REGISTRAR;
    if (hasEmployers) {
      await withDatabase(databaseUrl, (connection) => connection.query(CREATE_EMPLOYERS));
    }
    const { address, agent } = await startLocalSite({
      site: name,
      databaseUrl,
      datasets: hasEmployers ? [people, BUSINESSES] : [people],
      relations: hasEmployers ? [EMPLOYED_BY] : [],
      log,
      onUnreadable: (attribute, problem, id) => log(`${name}, record ${id}: ${attribute} ${problem}.`),
    });
    cleanup.add(() => agent.stop());
    const client = new SiteClient(address);
    cleanup.add(() => client.close());
    return { organisation, rows: known.length, address, client, insert };
  };

  const sites: DemoSite[] = [];
  for (const organisation of ORGANISATIONS) {
    sites.push(await startSite(organisation, await createDatabase(postgres.url, organisation.database)));
  }
  return { model, population, sites, serverUrl: postgres.url };
}

function copyLine(cells: readonly string[]): string {
  return `${cells.map((cell) => (cell === '' ? '\\N' : copyField(cell))).join('\t')}\n`;
}
