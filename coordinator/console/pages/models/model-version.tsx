import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { Model, ModelSummary } from '../../../api/schemas/models.js';
import { refresh, useGet } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Facts } from '../../parts/facts.js';
import { Failure, Loaded } from '../../parts/states.js';
import { formatProbability, Time } from '../../parts/words.js';
import { Refusals } from './refusals.js';

interface ModelVersionProps {
  readonly model: ModelSummary;
  readonly mayManage: boolean;
}

export function ModelVersion({ model, mayManage }: ModelVersionProps): ReactElement {
  const { name, version, active, note, createdAt, by } = model;
  const path = `/v1/models/${encodeURIComponent(name)}/${version}`;
  const [isOpen, setIsOpen] = useState(false);
  const reading = useGet<Model>(path, { enabled: isOpen });
  const switching = useMutation({
    mutationFn: () => request('PATCH', path, { body: { active: !active } }),
    onSuccess: () => refresh('/v1/models'),
  });
  return (
    <li className="stack">
      <div className="row apart">
        <div>
          <p>
            <strong>{name}</strong>, version {version} {active && <span className="badge good">Active</span>}
          </p>
          <small>
            {by?.name ?? 'The default model'} · <Time at={createdAt} />
            {note !== '' && ` · ${note}`}
          </small>
        </div>
        <div className="row">
          {mayManage && (
            <button type="button" disabled={switching.isPending} onClick={() => switching.mutate()}>
              {active ? 'Deactivate' : 'Activate'}
            </button>
          )}
          <button type="button" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
            {isOpen ? 'Hide the file' : 'Show the file'}
          </button>
        </div>
      </div>
      <Refusals model={model} />
      <Failure error={switching.error} />
      {isOpen && (
        <Loaded query={reading} what="the file">
          {({ text, entity, entityText, matcher, thresholds }) => (
            <>
              <Facts
                of={{
                  Matcher: matcher,
                  'A match from': formatProbability(thresholds.match),
                  'Possible from': formatProbability(thresholds.possible),
                }}
              />
              <FileText name={`${name}-${version}.yaml`} text={text} />
              {entityText !== null && <FileText name={`${entity}.yaml`} text={entityText} />}
            </>
          )}
        </Loaded>
      )}
    </li>
  );
}

function FileText({ name, text }: { readonly name: string; readonly text: string }): ReactElement {
  return (
    <div className="model-file">
      <div className="row apart">
        <code>{name}</code>
        <a href={`data:application/yaml;charset=utf-8,${encodeURIComponent(text)}`} download={name}>
          Download
        </a>
      </div>
      <pre role="region" aria-label={name} tabIndex={0}>
        {text}
      </pre>
    </div>
  );
}
