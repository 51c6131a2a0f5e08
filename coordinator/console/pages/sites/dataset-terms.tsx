import type { ReactElement } from 'react';
import { formatCount, plural } from '../../../../core/format/numbers.js';
import type { Dataset } from '../../../api/schemas/sites.js';
import { Facts } from '../../parts/facts.js';
import { spoken, Time } from '../../parts/words.js';

type Attribute = Dataset['attributes'][number];

const TERMS: readonly (readonly [term: string, holds: (attribute: Attribute) => boolean])[] = [
  ['We may only compare', ({ access }) => access === 'compare'],
  ['We may compare and read', ({ access }) => access === 'read'],
  ['We may not ask about', ({ access }) => access === 'none'],
  ['A revealed record shows', ({ revealed }) => revealed],
];

export function DatasetTerms({ dataset }: { readonly dataset: Dataset }): ReactElement {
  const { name, entity, available, rows, lastChange, asOf, attributes, relations } = dataset;
  const terms = TERMS.map(([term, holds]) => ({ term, held: attributes.filter(holds) }));
  return (
    <div className="site-part">
      <h3>
        {name} {!available && <span className="badge bad">Unavailable</span>}
      </h3>
      <div className="stack">
        <Facts
          of={{
            'Entity type': spoken(entity),
            Rows: rows === null ? 'Not stated' : formatCount(rows),
            'Last change': lastChange && <Time at={lastChange} />,
            'Source last read': asOf && <Time at={asOf} />,
            'Records are revealed': revealingOf(dataset),
            'Questions by ID': allowedIf(dataset.byId),
            'Reading again': allowedIf(dataset.reread),
            'Standing watches': allowedIf(dataset.watch),
          }}
        />
        <dl className="site-terms">
          {terms
            .filter(({ held }) => held.length > 0)
            .map(({ term, held }) => (
              <div key={term}>
                <dt>{term}</dt>
                <dd>{held.map((attribute) => spoken(attribute.name)).join(' · ')}</dd>
              </div>
            ))}
          {relations.length > 0 && (
            <div>
              <dt>We may follow</dt>
              <dd>
                {relations.map((relation) => `${spoken(relation.name)} (to ${relation.dataset})`).join(' · ')}
              </dd>
            </div>
          )}
        </dl>
      </div>
    </div>
  );
}

function allowedIf(isGranted: boolean): string {
  return isGranted ? 'Allowed' : 'Not allowed';
}

function revealingOf({ hitOnly, mostAlike }: Dataset): string {
  if (hitOnly) {
    return 'Never: hits only';
  }
  return mostAlike === null ? 'Always' : `If at most ${plural(mostAlike, 'row fits', 'rows fit')}`;
}
