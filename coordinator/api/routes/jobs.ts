import type { FastifyRequest } from 'fastify';
import { ownerSeenBy } from '../../service/accounts/roles.js';
import { HttpProblem } from '../../service/http-problem.js';
import { createJob } from '../../service/jobs/create-job.js';
import { jobAsCsv, jobAsJsonLines } from '../../service/jobs/download.js';
import { cancelJob, deleteJob, retryJob } from '../../service/jobs/job-state.js';
import { findJob, listJobs, listRows } from '../../service/jobs/read-jobs.js';
import { Slots } from '../../service/concurrency/slots.js';
import type { Service } from '../../service/service.js';
import { callerOf, ownerListed } from '../access.js';
import type { Api } from '../api.js';
import { download, EITHER_FORMAT } from '../download.js';
import { DownloadQuery, Job, JobQuery, JobRequest, JobRow, JobRowQuery } from '../schemas/jobs.js';
import { ById, Nothing, Page } from '../schemas/shapes.js';
import { addUploadRoutes } from './uploads.js';

/** Each may take a core, a process's memory and one of the database's connections. */
export const FILES_READ_AT_ONCE = 3;

const config = { access: 'investigator' } as const;
const tags = ['jobs'];

const WRITERS = { csv: jobAsCsv, jsonl: jobAsJsonLines };
const Download = {
  description: 'The rows, in the order of the file. Each line of JSON Lines is a JobRow.',
  content: EITHER_FORMAT,
};

export async function addJobRoutes(api: Api, service: Service): Promise<void> {
  const { pool } = service;
  const readers = new Slots(FILES_READ_AT_ONCE);
  const jobOf = (request: FastifyRequest<{ Params: { id: string } }>): Promise<Job> =>
    findJob(pool, request.params.id, ownerSeenBy(callerOf(request)));
  const ofOneJob = { tags, params: ById, response: { 200: Job } };

  await addUploadRoutes(api, service, readers);

  api.post(
    '/v1/jobs',
    {
      config,
      schema: {
        tags,
        operationId: 'createJob',
        summary: 'Find the best candidates for each row of an upload',
        body: JobRequest,
        response: { 201: Job },
      },
    },
    async (request, reply) => {
      const id = await createJob(service, readers, callerOf(request), request.body);
      const job = await findJob(pool, id, null);
      return reply.code(201).header('location', `/v1/jobs/${id}`).send(job);
    },
  );

  api.get(
    '/v1/jobs',
    {
      config,
      schema: {
        tags,
        operationId: 'listJobs',
        summary: 'Your jobs, newest first',
        querystring: JobQuery,
        response: { 200: Page(Job) },
      },
    },
    (request) => listJobs(pool, ownerListed(request, request.query), request.query),
  );

  api.get(
    '/v1/jobs/:id',
    { config, schema: { ...ofOneJob, operationId: 'getJob', summary: 'A job and its progress' } },
    (request) => jobOf(request),
  );

  api.get(
    '/v1/jobs/:id/rows',
    {
      config,
      schema: {
        ...ofOneJob,
        operationId: 'listJobRows',
        summary: "A job's rows with their candidates, in the order of the file",
        querystring: JobRowQuery,
        response: { 200: Page(JobRow) },
      },
    },
    async (request) => listRows(pool, await jobOf(request), request.query),
  );

  api.get(
    '/v1/jobs/:id/download',
    {
      config,
      schema: {
        ...ofOneJob,
        operationId: 'downloadJob',
        summary: "All of a job's rows, as CSV or JSON Lines",
        querystring: DownloadQuery,
        response: { 200: Download },
      },
    },
    async (request, reply) => {
      const job = await jobOf(request);
      const { format = 'csv' } = request.query;
      const stem = job.name.replace(/\.[^.]*$/, '').replace(/[^\w.-]+/g, '_');
      return download(reply, `${stem}-candidates`, format, WRITERS[format](pool, job));
    },
  );

  api.post(
    '/v1/jobs/:id/cancel',
    { config, schema: { ...ofOneJob, operationId: 'cancelJob', summary: 'Stop, and keep what is done' } },
    async (request) => {
      await cancelJob(pool, (await jobOf(request)).id);
      return jobOf(request);
    },
  );

  api.post(
    '/v1/jobs/:id/retry',
    {
      config,
      schema: {
        ...ofOneJob,
        operationId: 'retryJob',
        summary: 'Ask again for incomplete and unanswered rows',
      },
    },
    async (request) => {
      const { id, investigator } = await jobOf(request);
      if (investigator.id !== callerOf(request).id) {
        throw new HttpProblem(
          403,
          "Sites are asked in the name of a job's owner, so only they may retry it.",
        );
      }
      await retryJob(pool, id);
      return jobOf(request);
    },
  );

  api.delete(
    '/v1/jobs/:id',
    {
      config,
      schema: {
        ...ofOneJob,
        operationId: 'deleteJob',
        summary: 'Remove a job with its rows and results',
        response: { 204: Nothing },
      },
    },
    async (request, reply) => {
      await deleteJob(pool, (await jobOf(request)).id);
      return reply.code(204).send(null);
    },
  );
}
