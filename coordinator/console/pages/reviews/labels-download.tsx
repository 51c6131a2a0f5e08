import type { ReactElement } from 'react';
import { useEntityTypes } from '../../api/lists.js';
import { withQuery } from '../../api/request.js';

/** Each entity type has a file of its own, since its attributes are the columns. */
export function LabelsDownload(): ReactElement {
  const entities = useEntityTypes().data ?? [];
  return (
    <>
      {entities.map(({ name }) => (
        <a
          key={name}
          className="button"
          href={withQuery('/v1/reviews/labels.csv', { entity: name })}
          download
        >
          {entities.length === 1 ? 'Download labels' : `Labels: ${name}`}
        </a>
      ))}
    </>
  );
}
