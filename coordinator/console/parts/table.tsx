import type { ReactElement, ReactNode } from 'react';

/** On a narrow screen it scrolls sideways by itself, also by keyboard, and the page does not. */
export function Table({
  label,
  children,
}: {
  readonly label: string;
  readonly children: ReactNode;
}): ReactElement {
  return (
    <div className="table" role="region" aria-label={label} tabIndex={0}>
      <table>{children}</table>
    </div>
  );
}
