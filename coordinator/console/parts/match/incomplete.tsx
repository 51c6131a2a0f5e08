import './match.css';
import type { ReactElement } from 'react';

interface IncompleteProps {
  readonly site: string;
  readonly reason: string | null;
}

export function Incomplete({ site, reason }: IncompleteProps): ReactElement {
  return (
    <div className="incomplete">
      <WarningIcon />
      <div>
        <strong>Incomplete: {site} may hold matches that are not shown.</strong>
        {reason !== null && <p>{reason}</p>}
      </div>
    </div>
  );
}

export function WarningIcon(): ReactElement {
  return (
    <svg className="warning-icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d="M8 2 1.5 13.5h13zM8 6.5v3.2m0 1.9v.1" />
    </svg>
  );
}
