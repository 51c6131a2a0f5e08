import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useEffect } from 'react';
import type { ModelSummary } from '../../../api/schemas/models.js';
import type { Page } from '../../../api/schemas/shapes.js';
import type { TrainingRequest, TrainingSummary } from '../../../api/schemas/trainings.js';
import { refresh, useGet } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Failure } from '../../parts/states.js';
import { TrainingOutcome } from './training-outcome.js';

const PATH = '/v1/models/trainings';
const POLL_MS = 1000;

interface RefitProps {
  readonly entity: string;
  readonly versions: readonly ModelSummary[];
}

/** Starts a training, and shows the entity type's latest one. */
export function Refit({ entity, versions }: RefitProps): ReactElement {
  const trainings = useGet<Page<TrainingSummary>>(PATH, {
    query: { entity, limit: 1 },
    every: (last) => isUnderWay(last?.items[0]) && POLL_MS,
  });
  const latest = trainings.data?.items[0];
  const name = `${entity.replace(/[^A-Za-z0-9]+/g, '-').slice(0, 80)}-refitted`.replace(/^-|^default-/i, '');
  const body: TrainingRequest = { name, entity, labels: { kind: 'reviews' } };
  const starting = useMutation({
    mutationFn: () => request('POST', PATH, { body }),
    onSuccess: () => refresh(PATH),
  });

  const finished = latest?.state === 'finished' ? latest.id : undefined;
  const model = versions.find((one) => one.name === latest?.name && one.version === latest.version);
  const isListed = model !== undefined;
  useEffect(() => {
    if (finished !== undefined && !isListed) {
      void refresh('/v1/models');
    }
  }, [finished, isListed]);

  return (
    <>
      <div className="row">
        <button
          type="button"
          disabled={starting.isPending || isUnderWay(latest)}
          onClick={() => starting.mutate()}
        >
          Refit from reviews
        </button>
        <small role="status">{statusOf(latest)}</small>
        {latest?.progress && latest.progress.total > 1 && (
          <progress
            aria-label={latest.progress.stage}
            value={latest.progress.done}
            max={latest.progress.total}
          />
        )}
      </div>
      <Failure error={starting.error ?? trainings.error} />
      {latest?.state === 'failed' && starting.error === null && (
        <p className="notice bad" role="alert">
          The last training failed. {latest.problem}
        </p>
      )}
      {finished !== undefined && model !== undefined && (
        <TrainingOutcome key={finished} id={finished} model={model} />
      )}
    </>
  );
}

function isUnderWay(training: TrainingSummary | undefined): boolean {
  return training?.state === 'queued' || training?.state === 'running';
}

function statusOf(training: TrainingSummary | undefined): string {
  switch (training?.state) {
    case 'queued':
      return 'Waiting for a worker…';
    case 'running':
      return `${training.progress?.stage ?? 'Starting'}…`;
    case 'finished':
    case 'failed':
    case undefined:
      return 'Trains a new version on the decided pairs. Nothing changes until you make it active.';
  }
}
