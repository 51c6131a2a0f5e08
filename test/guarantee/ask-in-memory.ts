import assert from 'node:assert/strict';
import { readEnquiry } from '../../coordinator/enquiry/read-enquiry.js';
import { STRATEGIES } from '../../coordinator/enquiry/strategies/strategies.js';
import { parseModel } from '../../coordinator/model/parse-model.js';
import { askOf } from '../../coordinator/tree/question.js';
import { reportedByBruteForce, type Table, type Values } from './brute-force.js';
import { checkAnswers, EVERY_STRATEGY } from './check-answers.js';
import type { MemorySite } from './memory-session.js';
import { needsValues } from './random-models.js';

/** Asks one batch under every strategy, and checks the answers and what each side learnt. */
export async function askInMemory(written, table: Table, enquiries: Values[], open: MemorySite['open']) {
  const model = parseModel('model.json', JSON.stringify(written));
  const expected = enquiries.map((enquiry) => reportedByBruteForce(written, table, enquiry));
  const answers = {};
  const seenBy = {};
  for (const strategy of EVERY_STRATEGY) {
    const { session, seen } = open();
    const questions = enquiries.map((one) =>
      askOf(model, readEnquiry(model.entity, one), session.attributes),
    );
    const findings = await STRATEGIES[strategy](session, questions, Object.keys(written.attributes));
    answers[strategy] = findings.map(({ matches }) => matches);
    seenBy[strategy] = seen;
  }
  checkAnswers(answers, expected, table);

  const reported = new Set(expected.flat().map(({ id }) => id));
  for (const strategy of EVERY_STRATEGY) {
    const { predicates, fetches, revealed } = seenBy[strategy];
    if (strategy === 'full' || strategy === 'attributes') {
      assert.equal(predicates, 0, `${strategy} sent a predicate`);
    } else if (!needsValues(written)) {
      assert.equal(fetches, 0, `${strategy} fetched a value`);
    }
    assert.deepEqual({ [strategy]: revealed }, { [strategy]: reported });
  }
  return { expected, seenBy };
}
