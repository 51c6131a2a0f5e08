import '../../parts/form-grid.css';
import './jobs.css';
import './new-job.css';
import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import type { Upload } from '../../../api/schemas/jobs.js';
import { useEntityTypes } from '../../api/lists.js';
import { request } from '../../api/request.js';
import { Page } from '../../parts/page.js';
import { Empty, Paged } from '../../parts/states.js';
import { FileStep, type Reading } from './file-step.js';
import { JobForm } from './job-form.js';

export function NewJobPage(): ReactElement {
  const entities = useEntityTypes();
  const uploading = useMutation({
    mutationFn: ({ file, options }: Reading) =>
      request<Upload>('POST', '/v1/uploads', { query: { ...options, name: file.name }, body: file }),
  });
  const upload = uploading.data;
  const empty = (
    <Empty title="There is nothing to match against">
      No site has described a dataset. <Link href="/sites">See the sites</Link>.
    </Empty>
  );
  return (
    <Page title="New job" summary="Choose a file, say what its columns hold, and run it.">
      <FileStep uploading={uploading} />
      {upload !== undefined && (
        <Paged pages={entities} what="entity types" empty={empty}>
          {(types) => <JobForm key={upload.id} upload={upload} entities={types} />}
        </Paged>
      )}
    </Page>
  );
}
