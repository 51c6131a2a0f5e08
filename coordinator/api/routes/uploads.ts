import Type from 'typebox';
import { ownerSeenBy } from '../../service/accounts/roles.js';
import { subjectOf } from '../../service/answers/subject.js';
import { proposeMapping } from '../../service/uploads/mapping.js';
import { receiveUpload } from '../../service/uploads/receive.js';
import { Slots } from '../../service/concurrency/slots.js';
import { findUpload } from '../../service/uploads/stored-upload.js';
import type { Service } from '../../service/service.js';
import { callerOf } from '../access.js';
import type { Api } from '../api.js';
import { MappingQuery, ProposedMapping, Upload, UploadQuery } from '../schemas/jobs.js';
import { ById } from '../schemas/shapes.js';
import { compileValidator } from '../validation.js';

const FILE_TYPE = 'application/octet-stream';

export async function addUploadRoutes(api: Api, service: Service, readers: Slots): Promise<void> {
  // Receiving costs only disk, so nobody waits, but the number of files on their way is bounded.
  const arrivals = new Slots(Infinity);

  // In a scope of its own, so that no other route takes this type, and this one no other.
  await api.register((scope: Api, _, done) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser(FILE_TYPE, (_request, _body, leaveUnread) => leaveUnread(null));
    scope.post(
      '/v1/uploads',
      {
        config: { access: 'investigator' },
        schema: {
          tags: ['jobs'],
          operationId: 'createUpload',
          summary: 'Upload a file of records, for a job',
          consumes: [FILE_TYPE],
          querystring: UploadQuery,
          body: Type.String({ format: 'binary', description: 'The file.' }),
          response: { 201: Upload },
        },
        validatorCompiler: (part) => (part.httpPart === 'body' ? () => true : compileValidator(part)),
      },
      async (request, reply) => {
        const { id } = callerOf(request);
        const upload = await arrivals.lend(id, () =>
          receiveUpload(service, readers, id, request.query, request.raw),
        );
        return reply.code(201).send(upload);
      },
    );
    done();
  });

  api.get(
    '/v1/uploads/:id/mapping',
    {
      config: { access: 'investigator' },
      schema: {
        tags: ['jobs'],
        operationId: 'proposeMapping',
        summary: 'Which columns seem to hold the attributes of an entity type',
        params: ById,
        querystring: MappingQuery,
        response: { 200: ProposedMapping },
      },
    },
    async (request) => {
      const caller = callerOf(request);
      const upload = await findUpload(service.pool, request.params.id, ownerSeenBy(caller));
      const { entity } = await subjectOf(service, service.federation.sites, request.query);
      return readers.lend(caller.id, () => proposeMapping(service.pool, upload, entity));
    },
  );
}
