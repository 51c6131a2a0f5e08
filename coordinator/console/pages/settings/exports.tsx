import type { ReactElement } from 'react';
import type { View } from '../../../api/schemas/reporting.js';
import { usePages } from '../../api/queries.js';
import { Empty, Paged } from '../../parts/states.js';
import { Setting } from './setting.js';

export function Exports(): ReactElement {
  const pages = usePages<View>('/v1/exports');
  return (
    <Setting
      title="Exports"
      about="Each is a whole reporting view, which a read-only role can also query in SQL."
    >
      <Paged pages={pages} what="the views" empty={<Empty title="The database has no reporting views" />}>
        {(views) => (
          <ul className="panel-list">
            {views.map(({ name, description, columns }) => (
              <li key={name} className="setting-line">
                <div>
                  <h3>{name}</h3>
                  <p>{description}</p>
                  <small>{columns.join(', ')}</small>
                </div>
                <div className="row">
                  <a
                    className="button"
                    href={`/v1/exports/${name}?format=csv`}
                    aria-label={`${name} as CSV`}
                    download
                  >
                    CSV
                  </a>
                  <a
                    className="button"
                    href={`/v1/exports/${name}?format=jsonl`}
                    aria-label={`${name} as JSON Lines`}
                    download
                  >
                    JSON Lines
                  </a>
                </div>
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </Setting>
  );
}
