import type { ReactElement } from 'react';
import { Link } from 'wouter';
import { formatCount } from '../../../../core/format/numbers.js';
import type { Values } from '../../../api/schemas/shapes.js';
import type { Judgement, OldAndNew, Performance, TrainingResult } from '../../../api/schemas/trainings.js';
import { Table } from '../../parts/table.js';
import { formatProbability, spoken } from '../../parts/words.js';

const formatRatio = (ratio: number | null): string => ratio?.toFixed(3) ?? '—';

const MEASURES: Readonly<Record<string, (performance: Performance) => string>> = {
  Precision: ({ precision }) => formatRatio(precision),
  Recall: ({ recall }) => formatRatio(recall),
  F1: ({ f1 }) => formatRatio(f1),
  'F1 at the best threshold': ({ bestF1 }) => formatRatio(bestF1),
  'Matches found': ({ correct }) => formatCount(correct),
  'False matches': ({ falseMatches }) => formatCount(falseMatches),
  'Matches not found': ({ missed }) => formatCount(missed),
  'Left to a reviewer': ({ possible }) => formatCount(possible),
};

export function OldBesideNew({ comparison }: { readonly comparison: OldAndNew }): ReactElement {
  const { oldModel } = comparison;
  return (
    <Table label="Old and new">
      <thead>
        <tr>
          <th>Measure</th>
          <th className="number">
            Old ({oldModel === null ? 'default' : `${oldModel.name} ${oldModel.version}`})
          </th>
          <th className="number">New</th>
        </tr>
      </thead>
      <tbody>
        {Object.entries(MEASURES).map(([name, read]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            <td className="number">{read(comparison.old)}</td>
            <td className="number">{read(comparison.new)}</td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

export function Trials({ trials }: Pick<TrainingResult, 'trials'>): ReactElement {
  return (
    <Table label="Cross-validation">
      <thead>
        <tr>
          <th>Matcher</th>
          {['Precision', 'Recall', 'F1', 'Log loss'].map((name) => (
            <th key={name} className="number">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {trials.map(({ matcher, precision, recall, f1, logLoss }, place) => (
          <tr key={matcher}>
            <th scope="row">
              {spoken(matcher).replace('svm', 'SVM').replace('bayes', 'Bayes')}{' '}
              {place === 0 && <span className="badge">Chosen</span>}
            </th>
            {[precision, recall, f1, logLoss].map((figure, column) => (
              <td key={column} className="number">
                {formatRatio(figure)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

export function Differences({ comparison }: { readonly comparison: OldAndNew }): ReactElement {
  const { differences, differing } = comparison;
  return (
    <>
      <Table label="Pairs on which they differ">
        <thead>
          <tr>
            {['Enquiry', 'Record', 'Label', 'Old', 'New'].map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {differences.map((pair, index) => {
            const label = pair.isMatch ? 'Match' : 'Non-match';
            return (
              <tr key={index}>
                <Written values={pair.left} />
                <Written values={pair.right} />
                <td>
                  {pair.review === null ? label : <Link href={`/reviews?pair=${pair.review}`}>{label}</Link>}
                </td>
                <Judged judgement={pair.old} isMatch={pair.isMatch} />
                <Judged judgement={pair.new} isMatch={pair.isMatch} />
              </tr>
            );
          })}
        </tbody>
      </Table>
      {differing > differences.length && (
        <small>These are the {differences.length} on which the new model is furthest from the label.</small>
      )}
    </>
  );
}

function Written({ values }: { readonly values: Values }): ReactElement {
  return (
    <td>
      <bdi>{Object.values(values).flat().join(', ')}</bdi>
    </td>
  );
}

function Judged({
  judgement,
  isMatch,
}: {
  readonly judgement: Judgement;
  readonly isMatch: boolean;
}): ReactElement {
  const { decision, probability } = judgement;
  const isWrong = decision === (isMatch ? 'non-match' : 'match');
  return (
    <td className="training-judgement">
      <span className={`badge ${decision === 'possible' ? 'doubt' : isWrong ? 'bad' : 'good'}`}>
        {isWrong && 'Wrong: '}
        {decision}
      </span>{' '}
      {formatProbability(probability)}
    </td>
  );
}
