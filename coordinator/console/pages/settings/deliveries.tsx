import type { ReactElement } from 'react';
import type { Delivery } from '../../../api/schemas/hooks.js';
import { usePages } from '../../api/queries.js';
import { Paged } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { Time } from '../../parts/words.js';

const STATES = {
  pending: <span className="badge doubt">Pending</span>,
  delivered: <span className="badge good">Delivered</span>,
  failed: <span className="badge bad">Failed</span>,
};

export function Deliveries({ path }: { readonly path: string }): ReactElement {
  const pages = usePages<Delivery>(path, {
    every: (deliveries = []) => deliveries.some(({ state }) => state === 'pending') && 3000,
  });
  return (
    <div className="stack deliveries">
      <Paged pages={pages} what="deliveries" empty={<p className="quiet">None so far.</p>}>
        {(deliveries) => (
          <Table label="Deliveries">
            <thead>
              <tr>
                <th>State</th>
                <th>Event's time</th>
                <th className="number">Attempts</th>
                <th>Next attempt</th>
                <th>Last problem</th>
              </tr>
            </thead>
            <tbody>
              {deliveries.map(({ id, state, createdAt, attempts, nextAttemptAt, problem }) => (
                <tr key={id}>
                  <td>{STATES[state]}</td>
                  <td>
                    <Time at={createdAt} />
                  </td>
                  <td className="number">{attempts}</td>
                  <td>{nextAttemptAt !== null && <Time at={nextAttemptAt} />}</td>
                  <td className="delivery-problem">{problem}</td>
                </tr>
              ))}
            </tbody>
          </Table>
        )}
      </Paged>
    </div>
  );
}
