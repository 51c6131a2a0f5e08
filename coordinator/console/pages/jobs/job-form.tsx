import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import { useLocation } from 'wouter';
import { plural } from '../../../../core/format/numbers.js';
import type { Job, JobRequest, ProposedMapping, Upload } from '../../../api/schemas/jobs.js';
import type { EntityType } from '../../../api/schemas/sites.js';
import { usualType } from '../../api/lists.js';
import { useGet } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Select } from '../../parts/field.js';
import { Failure, Loaded } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { ColumnMapping } from './column-mapping.js';
import { JobSettings, requestOf, USUAL_SETTINGS } from './job-settings.js';

interface JobFormProps {
  readonly upload: Upload;
  readonly entities: readonly EntityType[];
}

export function JobForm({ upload, entities }: JobFormProps): ReactElement {
  const [, navigate] = useLocation();
  const [entity, setEntity] = useState(usualType(entities));
  const [edited, setEdited] = useState<ProposedMapping>();
  const [settings, setSettings] = useState(USUAL_SETTINGS);
  const proposal = useGet<ProposedMapping>(`/v1/uploads/${upload.id}/mapping`, {
    query: { entity: entity?.name },
  });
  const starting = useMutation({
    mutationFn: (body: JobRequest) => request<Job>('POST', '/v1/jobs', { body }),
  });
  const columns = edited ?? proposal.data;
  const lack =
    (Object.keys(columns?.mapping ?? {}).length === 0 && 'Choose a column for at least one attribute.') ||
    (settings.sites?.length === 0 && 'Choose at least one site.');

  return (
    <form
      className="job-form"
      onSubmit={(event) => {
        event.preventDefault();
        const body = { upload: upload.id, entity: entity?.name ?? '', ...columns, ...requestOf(settings) };
        starting.mutate(body, { onSuccess: ({ id }) => navigate(`/jobs/${id}`) });
      }}
    >
      <section className="panel stack">
        <h2>2. Columns</h2>
        <div className="row">
          <Select
            label="Entity type"
            value={entity?.name ?? ''}
            options={entities.map(({ name }) => [name, spoken(name)])}
            onChange={(chosen) => {
              setEntity(entities.find(({ name }) => name === chosen));
              setEdited(undefined);
            }}
          />
        </div>
        <Loaded query={proposal} what="the columns">
          {(proposed) =>
            entity && (
              <ColumnMapping
                upload={upload}
                entity={entity}
                value={edited ?? proposed}
                onChange={setEdited}
              />
            )
          }
        </Loaded>
      </section>
      <section className="panel stack">
        <h2>3. Enquiries</h2>
        <JobSettings value={settings} onChange={setSettings} />
        <Failure error={starting.error} />
        <button className="primary" disabled={lack !== false || starting.isPending}>
          {starting.isPending ? 'Starting…' : `Run ${plural(upload.rows, 'row')}`}
        </button>
        {columns !== undefined && lack !== false && <small>{lack}</small>}
      </section>
    </form>
  );
}
