import type { Connection } from '../../../core/runtime/postgres.js';
import type { Source } from '../../mapping/source.js';
import { readBacklog } from '../live/backlog.js';
import { type Capture, type IndexState, stateReader } from '../live/index-state.js';
import { type IndexRequest, pollSecondsOf } from '../request.js';
import { describeUnmappable } from '../tables/faults.js';
import { type IndexLayout, layoutOf } from '../tables/layout.js';
import type { BuiltIndexes } from '../tables/stored-indexes.js';
import type { Observation } from './check-source.js';

/** A running agent is never this far behind for long. */
const WORRYING_LAG_SECONDS = 60;

const START = 'Start the agent, which does this by itself. If it is running, see its log.';

/** Tests the request's index and its triggers. */
export async function checkIndex(
  connection: Connection,
  request: IndexRequest,
  built: BuiltIndexes,
  source: Source | undefined,
): Promise<Observation[]> {
  const seconds = pollSecondsOf(request.dataset);
  const capture: Capture | undefined =
    seconds === undefined
      ? source && { kind: 'triggers', source }
      : { kind: 'polling', url: undefined, seconds };
  if (capture === undefined) {
    return [];
  }
  const [own] = built.own;
  if (own === undefined) {
    const text =
      built.earlier.length === 0
        ? 'Its index has yet to be built.'
        : "Its index has yet to be built for this mapping. Until then, an earlier mapping's serves.";
    return [{ level: 'warning', text, remedy: START }];
  }

  const layout = layoutOf(own.id, request);
  const state = await stateReader(layout, capture)(connection);
  if (state === undefined) {
    const cause = await whyOutdated(connection, layout, capture);
    return [{ level: 'problem', text: `Its index must be rebuilt, because ${cause}.`, remedy: START }];
  }
  const findings: Observation[] = [
    { level: 'ok', text: `Its index holds ${state.rows} ${state.rows === 1 ? 'record' : 'records'}.` },
    capture.kind === 'triggers' ? await checkLog(connection, layout) : checkPolls(state, capture.seconds),
  ];
  if (state.unmappableRows > 0) {
    findings.push({
      level: 'warning',
      text: await describeUnmappable(connection, layout, state.unmappableRows),
      remedy: 'Mend the rows or the mapping. "matchtree agent preview" shows how rows are mapped.',
    });
  }
  return findings;
}

async function whyOutdated(connection: Connection, { id }: IndexLayout, capture: Capture): Promise<string> {
  if (capture.kind === 'polling') {
    return 'one of its tables is gone';
  }
  const { rows: triggers } = await connection.query<{ isEnabled: boolean }>(
    `SELECT tgenabled IN ('O', 'A') AS "isEnabled" FROM pg_trigger
     WHERE tgrelid = $1 AND tgname IN ('matchtree_rows_${id}', 'matchtree_truncate_${id}')`,
    [capture.source.oid],
  );
  if (triggers.length < 2) {
    return 'a trigger is missing';
  }
  return triggers.every(({ isEnabled }) => isEnabled)
    ? 'a column, a partition, a row security policy or a trigger was altered'
    : 'a trigger is disabled';
}

async function checkLog(connection: Connection, layout: IndexLayout): Promise<Observation> {
  const { changes, seconds } = await readBacklog(connection, layout);
  const backlog =
    changes === 0
      ? 'the index is current'
      : `${changes} logged changes wait, the oldest for ${Math.round(seconds)} s`;
  const text = `Its triggers are in place and enabled, and ${backlog}.`;
  return seconds > WORRYING_LAG_SECONDS
    ? {
        level: 'warning',
        text,
        remedy: 'The log grows while no agent runs. Start the agent, or uninstall it.',
      }
    : { level: 'ok', text };
}

function checkPolls({ asOf, pollFault }: IndexState, seconds: number): Observation {
  const age = (Date.now() - (asOf?.getTime() ?? 0)) / 1000;
  const text = `It is polled every ${seconds} s, and was last read ${Math.round(age)} s ago.`;
  if (pollFault !== null) {
    return {
      level: 'warning',
      text: `${text} The last poll failed: ${pollFault}`,
      remedy: 'Mend the source. Until then, partners are answered from the rows last read.',
    };
  }
  return age > 2 * seconds + WORRYING_LAG_SECONDS
    ? { level: 'warning', text, remedy: START }
    : { level: 'ok', text };
}
