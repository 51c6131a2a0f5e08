import { badInput } from '../../../core/runtime/errors.js';
import type { Connection } from '../../../core/runtime/postgres.js';
import type { RecordReference } from '../../api/schemas/entities.js';
import type { ErasureRequest } from '../../api/schemas/erasures.js';
import type { Match } from '../../api/schemas/matches.js';
import type { Values } from '../../api/schemas/shapes.js';
import { found } from '../../service/http-problem.js';
import { recordKey, sourceIdOf } from '../entities/keys.js';
import { descriptionOf, type Reading } from '../entities/readings.js';
import { readWithMates, referenceOf } from '../entities/sources.js';
import { descriptionsWatched } from '../watches/forget.js';
import type { SavedResult } from './forgetting.js';
import { eachRow, savedEnquiries, savedJobRows, savedReviews, sightingsIn, textsOf } from './saved-rows.js';
import { mentionsSubject, type Subject } from './subject.js';

/** Words that fit more are a town or a common name, and not one subject. */
export const MOST_FITTING_RECORDS = 1000;

export interface Identified extends Subject {
  /** Whether this is the key of one of its records or descriptions. */
  has(key: string): boolean;
  /** Whether an enquiry, a job's row or a review with these values and results is about the subject. */
  isDescribedBy(values: Values, results: readonly SavedResult[], isConfirmed?: boolean): boolean;
}

/** Widens what the request names to all the subject's records, and to the descriptions that found them. */
export async function identify(connection: Connection, request: ErasureRequest): Promise<Identified> {
  const { entity, records: named = [], words = [] } = request;
  const ids = named.map((record) => sourceIdOf(recordKey(record)));
  const sources = await readWithMates(connection, entity === undefined ? ids : [entity, ...ids]);
  if (entity !== undefined) {
    found(
      sources.find(({ id }) => id === entity.toLowerCase()),
      'entity',
    );
  }
  const records = new Map(
    [...named, ...sources.flatMap((source) => referenceOf(source) ?? [])].map((one) => [recordKey(one), one]),
  );
  const keys = new Set([...records.keys(), ...sources.map(({ key }) => key)]);

  const most = records.size + MOST_FITTING_RECORDS;
  for await (const { key, record } of words.length === 0 ? [] : fitting(connection, words)) {
    keys.add(key);
    if (record !== undefined && records.set(key, record).size > most) {
      throw badInput(
        `The "words" fit more than ${MOST_FITTING_RECORDS} records. Give more of the subject's name.`,
      );
    }
  }

  const isDescribedBy: Identified['isDescribedBy'] = (values, results, isConfirmed = false) =>
    mentionsSubject({ words }, textsOf(values)) ||
    sightingsIn(results).some(
      ({ record, match }) => (isConfirmed || match.decision === 'match') && records.has(recordKey(record)),
    );
  for await (const key of descriptions(connection, isDescribedBy)) {
    keys.add(key);
  }
  for await (const key of descriptionsWatched(connection, new Set(records.keys()))) {
    keys.add(key);
  }
  return {
    records: [...records.values()],
    keys: [...keys],
    words,
    has: (key) => keys.has(key),
    isDescribedBy,
  };
}

interface Fitting {
  readonly key: string;
  /** Undefined for a description. */
  readonly record: RecordReference | undefined;
}

async function* fitting(connection: Connection, words: readonly string[]): AsyncGenerator<Fitting> {
  const fits = (id: string | null, texts: readonly string[]): boolean =>
    mentionsSubject({ words }, id === null ? texts : [id, ...texts]);
  const fittingIn = (results: readonly SavedResult[]): Fitting[] =>
    sightingsIn(results)
      .filter(({ match }) => fits(match.id, textsOf(match.record)))
      .map(({ record }) => ({ key: recordKey(record), record }));

  for await (const { answers } of savedEnquiries(connection)) {
    yield* fittingIn(answers.flatMap(({ results }) => results));
  }
  for await (const { answers } of savedJobRows(connection)) {
    yield* fittingIn(answers.flatMap(({ results }) => results));
  }
  for await (const { result } of savedReviews(connection)) {
    yield* fittingIn([result]);
  }
  const hits = 'SELECT site, dataset, match FROM coordinator.hits WHERE match IS NOT NULL';
  for await (const [site, dataset, match] of eachRow<[string, string, Match]>(connection, hits)) {
    yield* fittingIn([{ site, dataset, matches: [match] }]);
  }
  type SourceRow = [key: string, site: string, dataset: string, id: string | null, Reading | null];
  const sources = 'SELECT key, site, dataset, record, reading FROM coordinator.sources';
  for await (const [key, site, dataset, id, reading] of eachRow<SourceRow>(connection, sources)) {
    const texts = Object.values(reading ?? {}).flatMap((values) => values.map(({ text }) => text));
    if (fits(id, texts)) {
      yield { key, record: id === null ? undefined : { site, dataset, id } };
    }
  }
}

async function* descriptions(
  connection: Connection,
  isAbout: Identified['isDescribedBy'],
): AsyncGenerator<string> {
  for await (const { key, values, answers } of savedEnquiries(connection)) {
    const results = answers.flatMap((answer) => answer.results);
    if (isAbout(values, results)) {
      yield key;
    }
  }
  for await (const { entity, values, answers } of savedJobRows(connection)) {
    const results = answers.flatMap((answer) => answer.results);
    if (isAbout(values, results)) {
      yield descriptionOf(entity, values).key;
    }
  }
  for await (const { key, values, result, isConfirmed } of savedReviews(connection)) {
    if (isAbout(values, [result], isConfirmed)) {
      yield key;
    }
  }
}
