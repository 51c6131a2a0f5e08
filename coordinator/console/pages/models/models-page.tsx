import '../../parts/panel-list.css';
import './models.css';
import { type ReactElement, useState } from 'react';
import type { ModelSummary } from '../../../api/schemas/models.js';
import { LONGEST_PAGE } from '../../api/lists.js';
import { usePages } from '../../api/queries.js';
import { hasRole, useUser } from '../../api/session.js';
import { Page } from '../../parts/page.js';
import { Empty, Paged } from '../../parts/states.js';
import { spoken } from '../../parts/words.js';
import { ModelVersion } from './model-version.js';
import { NewModelForm } from './new-model-form.js';
import { Refit } from './refit.js';

export function ModelsPage(): ReactElement {
  const mayManage = hasRole(useUser(), 'administrator');
  const [isAdding, setIsAdding] = useState(false);
  const pages = usePages<ModelSummary>('/v1/models', { query: { limit: LONGEST_PAGE } });
  const actions = mayManage && !isAdding && (
    <button type="button" className="primary" onClick={() => setIsAdding(true)}>
      Add a version
    </button>
  );
  const empty = (
    <Empty title="No models yet">
      An entity type's default model appears here after the first enquiry that uses it.
    </Empty>
  );
  return (
    <Page
      title="Models"
      summary="How evidence is weighed. Each result names the version that made it."
      actions={actions}
    >
      {isAdding && <NewModelForm onClose={() => setIsAdding(false)} />}
      <Paged pages={pages} what="models" empty={empty}>
        {(models) =>
          [...new Set(models.map(({ entity }) => entity))].sort().map((entity) => {
            const versions = models.filter((model) => model.entity === entity);
            const usesDefault = !pages.hasNextPage && !versions.some(({ active }) => active);
            return (
              <section key={entity} className="stack">
                <div>
                  <h2>{spoken(entity)}</h2>
                  {usesDefault && (
                    <p className="quiet">No version is active, so enquiries use the default model.</p>
                  )}
                </div>
                {mayManage && <Refit entity={entity} versions={versions} />}
                <ul className="panel-list">
                  {versions.map((model) => (
                    <ModelVersion
                      key={`${model.name}/${model.version}`}
                      model={model}
                      mayManage={mayManage}
                    />
                  ))}
                </ul>
              </section>
            );
          })
        }
      </Paged>
    </Page>
  );
}
