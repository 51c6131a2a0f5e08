import { at } from '../../../core/collections/at.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';
import { type Connection, onlyRow, withTransaction } from '../../../core/runtime/postgres.js';
import { ownerSeenBy } from '../accounts/roles.js';
import type { Caller } from '../accounts/users.js';
import { modelFor, requirePurpose } from '../answers/ask.js';
import { datasetsOf, type Subject, subjectOf } from '../answers/subject.js';
import { type JobRequest, USUAL_NUM_MATCHES } from '../../api/schemas/jobs.js';
import type { ModelReference } from '../../api/schemas/matches.js';
import { type FileRecord, type SurveyedFile, surveyFile } from '../../link/columns/survey.js';
import type { Site } from '../../federation/site.js';
import type { Service } from '../service.js';
import { queueTurn } from '../../store/queue.js';
import { withoutFlags } from '../uploads/api-words.js';
import { idColumnOf, planOf, proposeMapping } from '../uploads/mapping.js';
import type { Slots } from '../concurrency/slots.js';
import { findUpload, tableOf } from '../uploads/stored-upload.js';

/** Finds every fault of the file before any site is asked. Gives the job's id. */
export async function createJob(
  service: Service,
  readers: Slots,
  caller: Caller,
  request: JobRequest,
): Promise<string> {
  const { pool } = service;
  const upload = await findUpload(pool, request.upload, ownerSeenBy(caller));
  const sites = service.federation.choose(request.sites);
  const subject = await subjectOf(service, sites, { ...request, given: Object.keys(request.mapping ?? {}) });
  const purpose = request.purpose?.trim() ?? '';
  requirePurpose(sites, purpose);
  const models = await Promise.all(sites.map((site) => modelsAt(service, subject, site)));

  return readers.lend(caller.id, async () => {
    const idColumn = idColumnOf(tableOf(pool, upload), request.idColumn);
    const mapping = request.mapping ?? (await proposeMapping(pool, upload, subject.entity, idColumn)).mapping;

    return withTransaction(pool, async (connection) => {
      const table = tableOf(connection, upload);
      const plan = planOf(table, subject.entity, { idColumn, mapping });
      const file = await surveyFile(table, plan, 'left', request).catch((error: unknown) => {
        throw error instanceof MatchtreeError
          ? new MatchtreeError(error.code, withoutFlags(error.message))
          : error;
      });
      const { id } = await onlyRow<{ id: string }>(
        connection,
        `INSERT INTO coordinator.jobs
           (owner, name, entity, model, purpose, mapping, id_column, num_matches, score_threshold, reuse, rows, warnings)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12) RETURNING id`,
        [
          ...[caller.id, upload.name, subject.entity, subject.model?.reference, purpose, mapping, idColumn],
          ...[request.numMatches ?? USUAL_NUM_MATCHES, request.scoreThreshold, request.reuse ?? false],
          ...[file.rows, JSON.stringify(file.warnings.map(withoutFlags))],
        ],
      );
      await storeRows(connection, id, file);
      for (const [position, { name: site }] of sites.entries()) {
        await connection.query(
          'INSERT INTO coordinator.job_sites (job, site, position, models) VALUES ($1, $2, $3, $4)',
          [id, site, position, JSON.stringify(at(models, position))],
        );
        await queueTurn(connection, { job: id, site, turn: 0 });
      }
      return id;
    });
  });
}

function modelsAt({ registry }: Service, subject: Subject, site: Site): Promise<[string, ModelReference][]> {
  return Promise.all(
    datasetsOf([site], subject.entity.name).map(async (dataset): Promise<[string, ModelReference]> => {
      const { reference } = await modelFor(registry, subject, dataset);
      return [dataset.name, reference];
    }),
  );
}

async function storeRows(connection: Connection, job: string, file: SurveyedFile): Promise<void> {
  const writtenOf = ({ values }: FileRecord): string => {
    const entries = file.attributes.map(({ name }, index) => [name, at(values, index)] as const);
    return JSON.stringify(Object.fromEntries(entries.filter(([, own]) => own.length > 0)));
  };
  let before = 0;
  for await (const records of file.records()) {
    await connection.query(
      `INSERT INTO coordinator.job_rows (job, number, id, written)
       SELECT $1, $2 + position, id, written
       FROM unnest($3::text[], $4::json[]) WITH ORDINALITY AS given (id, written, position)`,
      [job, before, records.map(({ id }) => id), records.map(writtenOf)],
    );
    before += records.length;
  }
}
