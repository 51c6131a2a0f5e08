import './facts.css';
import type { ReactElement, ReactNode } from 'react';

/** Named values that flow like text. One that is null or empty is left out. */
export function Facts({ of }: { readonly of: Readonly<Record<string, ReactNode>> }): ReactElement {
  const known = Object.entries(of).filter(([, value]) => value !== null && value !== '');
  return (
    <dl className="named-facts">
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
