import { setImmediate as letIoRun } from 'node:timers/promises';
import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { splitGroups } from '../../tree/frontier.js';
import { knowNothing } from '../../tree/knowledge.js';
import type { Strategy } from '../findings.js';
import type { Page } from './page.js';
import { Reading } from './reading.js';
import { transfer } from './transfer.js';

/** The baseline: transfers the table once for the batch, and compares every row with every enquiry. */
export const full: Strategy = async (session, questions, reveal) => {
  const counts = await session.counts();
  const remote = session.start([]);
  const readings = questions.map((question) => new Reading(question, counts));
  const worthwhile = readings.filter((reading) => reading.isWorthwhile);

  if (worthwhile[0] !== undefined) {
    for await (const page of transfer(session, remote, worthwhile[0].question.model)) {
      const everyRow = range(0, page.size);
      for (const reading of worthwhile) {
        scorePage(reading, page, everyRow);
        await letIoRun();
      }
    }
  }
  return Reading.finishAll(readings, remote, reveal);
};

function scorePage(reading: Reading, page: Page, everyRow: readonly number[]): void {
  const { predicates } = reading.question;
  const answers = predicates.map((predicate, number) => ({
    predicate: number,
    satisfied: page.satisfying(predicate),
  }));

  // Frequencies are counted here rather than asked for, so the baseline owes nothing to the site's index.
  for (const predicate of reading.counted) {
    const inPage = at(answers, predicate).satisfied.reduce((sum, mark) => sum + mark, 0);
    reading.setCount(predicate, (reading.tree.counts.satisfying[predicate] ?? 0) + inPage);
  }

  const { tree } = reading;
  const groups = splitGroups(tree, [{ knowledge: knowNothing(predicates), candidates: everyRow }], answers);
  const reaching = groups.filter(({ knowledge }) => tree.canReach(tree.possibilities(knowledge)));
  reading.keep(page, reaching);
  reading.noteFetch(
    'every attribute',
    page.size,
    reaching.reduce((size, group) => size + group.candidates.length, 0),
  );
}
