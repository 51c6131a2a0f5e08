import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { formatCount, plural } from '../../../../core/format/numbers.js';
import type { ModelSummary } from '../../../api/schemas/models.js';
import type { Training, TrainingResult } from '../../../api/schemas/trainings.js';
import { refresh, useGet } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Failure, Loaded } from '../../parts/states.js';
import { Refusals } from './refusals.js';
import { Differences, OldBesideNew, Trials } from './training-tables.js';

interface TrainingOutcomeProps {
  readonly id: string;
  /** The version that the training added. */
  readonly model: ModelSummary;
}

export function TrainingOutcome({ id, model }: TrainingOutcomeProps): ReactElement {
  const { name, version, active } = model;
  const training = useGet<Training>(`/v1/models/trainings/${id}`);
  const activating = useMutation({
    mutationFn: () =>
      request('PATCH', `/v1/models/${encodeURIComponent(name)}/${version}`, { body: { active: true } }),
    onSuccess: () => refresh('/v1/models'),
  });
  return (
    <Loaded query={training} what="the training">
      {({ result }) =>
        result && (
          <div className="panel stack training">
            <div className="row apart">
              <h3>
                Last trained: {name}, version {version}
              </h3>
              {active ? (
                <span className="badge good">In use</span>
              ) : (
                <button
                  type="button"
                  className="primary"
                  disabled={activating.isPending}
                  onClick={() => activating.mutate()}
                >
                  Make the new one active
                </button>
              )}
            </div>
            <Failure error={activating.error} />
            <Refusals model={model} />
            {result.warnings.map((warning) => (
              <p key={warning} className="notice doubt training-warning">
                {warning}
              </p>
            ))}
            <div className="training-tables">
              <div className="stack">
                <OldBesideNew comparison={result.comparison} />
                <small>{howCompared(result)}</small>
              </div>
              <div className="stack">
                <Trials trials={result.trials} />
                <small>{howTrained(result)}</small>
              </div>
            </div>
            {result.comparison.differing > 0 && (
              <details>
                <summary>{plural(result.comparison.differing, 'pair')} on which they differ</summary>
                <Differences comparison={result.comparison} />
              </details>
            )}
          </div>
        )
      }
    </Loaded>
  );
}

function howCompared({ comparison: { pairs, oldFromReviews } }: TrainingResult): string {
  const old =
    oldFromReviews === 0
      ? 'The old model scored the same values here, without a site.'
      : `The old model's score is the review's own for ${formatCount(oldFromReviews)} of them. It had left those ` +
        'undecided, so also compare the F1 at the best threshold.';
  return `On ${plural(pairs, 'labelled pair')}, each held out from the new model that scored it. ${old}`;
}

function howTrained({ examples: { addedMatches, addedNonMatches }, predicates }: TrainingResult): string {
  const added =
    addedMatches + addedNonMatches === 0
      ? ''
      : `, with ${plural(addedMatches, 'saved match', 'saved matches')} and ` +
        `${plural(addedNonMatches, 'made-up non-match', 'made-up non-matches')} added so that it knows clear cases too`;
  return `Cross-validated on the labelled pairs${added}. A whole enquiry takes ${plural(predicates, 'predicate')}.`;
}
