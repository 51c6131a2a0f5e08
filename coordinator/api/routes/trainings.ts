import { found } from '../../service/http-problem.js';
import { planTraining } from '../../service/refit/plan-training.js';
import { createTraining, listTrainings, readTraining } from '../../service/refit/trainings.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { ById, Page } from '../schemas/shapes.js';
import { Training, TrainingQuery, TrainingRequest, TrainingSummary } from '../schemas/trainings.js';

/** A result shows the values of everyone's enquiries. */
const config = { access: 'administrator' } as const;
const tags = ['models'];

export function addTrainingRoutes(api: Api, service: Service): void {
  const { pool } = service;

  api.post(
    '/v1/models/trainings',
    {
      config,
      schema: {
        tags,
        operationId: 'createTraining',
        summary: 'Train the next version of a model, from reviews or from uploaded labels',
        body: TrainingRequest,
        response: { 201: Training },
      },
    },
    async (request, reply) => {
      const id = await createTraining(pool, callerOf(request).id, await planTraining(service, request.body));
      const training = found(await readTraining(pool, id), 'training');
      return reply.code(201).header('location', `/v1/models/trainings/${id}`).send(training);
    },
  );

  api.get(
    '/v1/models/trainings',
    {
      config,
      schema: {
        tags,
        operationId: 'listTrainings',
        summary: 'The trainings, newest first',
        querystring: TrainingQuery,
        response: { 200: Page(TrainingSummary) },
      },
    },
    ({ query }) => listTrainings(pool, query),
  );

  api.get(
    '/v1/models/trainings/:id',
    {
      config,
      schema: {
        tags,
        operationId: 'getTraining',
        summary: 'One training: its progress, or the old and the new model compared',
        params: ById,
        response: { 200: Training },
      },
    },
    async ({ params }) => found(await readTraining(pool, params.id), 'training'),
  );
}
