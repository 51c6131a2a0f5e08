// The program of a `CappedProcess`. Each reader hands one file to the built product, and loads only what it needs.
import { readFile } from 'node:fs/promises';
import process from 'node:process';

const textOf = (path) => readFile(path, 'utf8');
const jsonOf = async (path) => JSON.parse(await textOf(path));

async function openTable(path) {
  return (await import('../../dist/core/tables/open-table.js')).openTable(path);
}

/** What `link` does with a file of people before it compares any. */
async function survey(path) {
  const { BUILT_IN_ENTITIES } = await import('../../dist/core/entities/built-in.js');
  const { planOneFile } = await import('../../dist/coordinator/link/columns/plan-one-file.js');
  const { surveyFile } = await import('../../dist/coordinator/link/columns/survey.js');
  const table = await openTable(path);
  const wanted = { attributes: BUILT_IN_ENTITIES.get('person').attributes, required: [], columns: {} };
  const plan = await planOneFile(table, { map: [], ignore: [], types: [] }, wanted);
  return surveyFile(table, plan, 'left', {});
}

const READERS = {
  async cells(path) {
    const table = await openTable(path);
    const rows = [];
    for await (const chunk of table.rows()) {
      rows.push(...chunk.map(({ cells }) => cells));
    }
    return { columns: table.columns, rows, notices: table.notices };
  },

  /** Streams a table whose first column is its id. */
  async table(path) {
    const { checkIds } = await import('../../dist/core/tables/ids.js');
    return checkIds(await openTable(path), 0);
  },

  async survey(path) {
    await survey(path);
  },

  async records(path) {
    const { records, warnings } = await survey(path);
    const values = [];
    for await (const chunk of records()) {
      values.push(...chunk.map((record) => record.values));
    }
    return { values, warnings };
  },

  /** Asks one site. With `keeps`, a function blocker keeps the surnames that end in a number up to that. */
  async answers(path) {
    const { askSites } = await import('../../dist/coordinator/federation/ask-sites.js');
    const { modelOf } = await import('../../dist/coordinator/model/model.js');
    const { parseDraft } = await import('../../dist/coordinator/model/parse-model.js');
    const { site, model, enquiry, keeps } = await jsonOf(path);
    const blocker = keeps && {
      kind: 'function',
      attribute: 'surname',
      keeps: (value) => Number(/\d+$/.exec(value)) <= keeps,
    };
    const answers = await askSites([site], enquiry, {
      model: modelOf({ ...parseDraft(path, JSON.stringify(model)).definition, blocker }),
      timeoutMs: 100_000,
      onMissing: () => {},
    });
    return answers.map(({ status, reason, matches }) => ({ status, reason, matches: matches.length }));
  },

  async model(path) {
    const { loadDraft } = await import('../../dist/deploy/files/load-model.js');
    const { modelOf } = await import('../../dist/coordinator/model/model.js');
    modelOf((await loadDraft(path)).definition);
  },

  async filter(path) {
    const { compileFilter, parseFilter } = await import('../../dist/core/filters/filter.js');
    const { filter, documents = [] } = await jsonOf(path);
    return documents.filter(compileFilter(parseFilter(filter))).length;
  },

  async label(path) {
    const { formatLabel } = await import('../../dist/core/entities/label.js');
    return formatLabel(await textOf(path), { name: ['Ann'] }).length;
  },

  /** Reads every text as every type. */
  async values(path) {
    const { normalise } = await import('../../dist/core/values/normalise.js');
    const { types, texts } = await jsonOf(path);
    for (const type of types) {
      texts.forEach((text) => normalise({ name: type, type, region: 'GB' }, text, 'dmy'));
    }
  },

  async enquiry(path) {
    const { BUILT_IN_ENTITIES } = await import('../../dist/core/entities/built-in.js');
    const { readEnquiry } = await import('../../dist/coordinator/enquiry/read-enquiry.js');
    return readEnquiry(BUILT_IN_ENTITIES.get('person'), await jsonOf(path)).size;
  },

  async candidates(path) {
    const { packNumbers, unpackNumbers } = await import('../../dist/core/protocol/number-set.js');
    const sets = await jsonOf(path);
    sets.forEach((members) => unpackNumbers(packNumbers(members), 2 ** 32));
  },

  async terms(path) {
    const { termsOf } = await import('../../dist/coordinator/investigation/entities/terms.js');
    return termsOf(await jsonOf(path)).length;
  },

  async assignment(path) {
    const { bestAssignment } = await import('../../dist/coordinator/link/assignment.js');
    return bestAssignment(await jsonOf(path)).length;
  },
};

process.on('message', async ({ reader, path }) => {
  const before = process.cpuUsage();
  const outcome = await READERS[reader](path).then(
    (value) => ({ value }),
    (error) => (error.name === 'MatchtreeError' ? { refusal: error.message } : { fault: error.stack }),
  );
  const { user, system } = process.cpuUsage(before);
  const peakMegabytes = Number(/VmHWM:\s*(\d+)/.exec(await textOf('/proc/self/status'))[1]) / 1000;
  process.send({ ...outcome, cpuMs: (user + system) / 1000, peakMegabytes });
});
