import { setImmediate as letIoRun } from 'node:timers/promises';
import { at } from '../../../core/collections/at.js';
import { range } from '../../../core/collections/range.js';
import { type Answers, type Group, splitGroups } from '../../tree/frontier.js';
import { knowNothing } from '../../tree/knowledge.js';
import { blockerPredicates } from '../../tree/question.js';
import type { Strategy } from '../findings.js';
import type { Page } from './page.js';
import { Reading } from './reading.js';
import { transfer } from './transfer.js';

/** The baseline: transfers the table once for the batch, and compares every row with every enquiry. */
export const full: Strategy = async (session, questions, reveal, read) => {
  const counts = await session.counts();
  const remote = read?.remote ?? session.start([]);
  const readings = questions.map((question) => new Reading(question, counts));
  const worthwhile = readings.filter((reading) => reading.isWorthwhile);

  if (worthwhile[0] !== undefined) {
    for await (const page of transfer(session, remote, worthwhile[0].question.model, read)) {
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
  const answersIn = (source: Page, numbers: readonly number[]): Answers[] =>
    numbers.map((predicate) => ({ predicate, satisfied: source.satisfying(at(predicates, predicate)) }));
  // Only the rows that pass a blocker are compared any further.
  const isBlocked = reading.question.model.blocking !== undefined;
  const everyPredicate = range(0, predicates.length);
  const ofEveryRow = isBlocked
    ? [...new Set([...blockerPredicates(reading.question), ...reading.counted])]
    : everyPredicate;
  const answers = answersIn(page, ofEveryRow);

  // Frequencies are counted here rather than asked for, so the baseline owes nothing to the site's index.
  for (const predicate of reading.counted) {
    const inPage = at(answers, ofEveryRow.indexOf(predicate)).satisfied.reduce((sum, mark) => sum + mark, 0);
    reading.setCount(predicate, (reading.tree.counts.satisfying[predicate] ?? 0) + inPage);
  }

  const { tree } = reading;
  const goingOn = (groups: readonly Group[], known: readonly Answers[]): Group[] =>
    splitGroups(tree, groups, known).filter(({ knowledge }) => tree.canReach(tree.possibilities(knowledge)));
  let reaching = goingOn([{ knowledge: knowNothing(predicates), candidates: everyRow }], answers);
  if (isBlocked && reaching.length > 0) {
    const passing = page.only(reaching.flatMap(({ candidates }) => candidates));
    reaching = goingOn(reaching, answersIn(passing, everyPredicate));
  }
  reading.keep(page, reaching);
  reading.noteFetch(
    'every attribute',
    page.size,
    reaching.reduce((size, group) => size + group.candidates.length, 0),
  );
}
