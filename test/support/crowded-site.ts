import { packComparator } from '../../core/protocol/comparator.js';
import { directClient, step } from './direct-client.js';
import { PEOPLE, startFederation } from './federation.js';

/** Besides Ann Lee and the 200 others: 30 Johns in Hull, each with a surname and a birth date of his own. */
const WITH_JOHNS = `${PEOPLE};
  INSERT INTO people
    SELECT 'j' || n, 'John', 'Zed' || chr(96 + n % 26 + 1) || repeat('qx', n % 7) || chr(96 + n / 26 + 1),
      date '1990-01-01' + n * 41, 'Hull', NULL
    FROM generate_series(1, 30) AS n`;

/** A real `agent serve`, whose partners each get the rules that a test gives them. */
export async function startCrowdedSite() {
  const site = await startFederation({ sql: WITH_JOHNS });

  /** A new partner, with these settings over those of the default role. */
  async function partnerWith(name: string, settings = {}) {
    const { address } = await site.join(name);
    for (const [key, value] of Object.entries(settings)) {
      await site.set(['partners', name, key], value);
    }
    return { address, ...speaker(address) };
  }
  return { ...site, partnerWith };
}

/** Speaks the protocol directly. Attributes go by name, and predicates by their order from 0. */
export function speaker(address) {
  const direct = directClient(address);
  async function prepare() {
    const [dataset] = (await direct.describe()).response.datasets;
    const numberOf = (name: string) => dataset.attributes.findIndex((one) => one.name === name);
    const predicate = (index: number) => dataset.attributes.length + index;
    const steps = {
      numberOf,
      predicate,
      define: (values: [string, string][], enquiry = 0) =>
        step(
          'define',
          {
            terms: values.map(([name, value]) => ({
              attribute: numberOf(name),
              value,
              comparators: [packComparator({ kind: 'exact' })],
            })),
          },
          enquiry,
        ),
      /** The rows that satisfy all of these defined predicates. */
      select: (...indexes: number[]) =>
        step('select', { gates: [2 * indexes.length, ...indexes.map((index) => 2 * predicate(index))] }),
      fetch: (name: string) => step('fetch', { attribute: numberOf(name) }),
      reveal: (...names: string[]) => step('reveal', { attributes: names.map(numberOf) }),
    };
    return { dataset, steps, open: { dataset: dataset.name, revision: dataset.revision, purpose: 'a test' } };
  }
  return {
    direct,
    prepare,
    /** One stream of one request. Gives its status and details, and the content of each answer. */
    async send(stepsFor, opening = {}) {
      const { steps, open } = await prepare();
      const outcome = await direct.exchange({ open: { ...open, ...opening }, steps: stepsFor(steps) });
      const answers = outcome.responses.flatMap(({ results }) => results.map(({ answer }) => answer?.value));
      return { ...outcome, answers, opened: outcome.responses[0]?.opened };
    },
  };
}

/** The steps that find Ann Lee, and reveal her surname. */
export const revealAnn = ({ define, select, reveal }) => [
  define([
    ['given_name', 'ann'],
    ['surname', 'lee'],
  ]),
  select(0, 1),
  reveal('surname'),
];
