import type { ReactElement, ReactNode } from 'react';
import { Copyable } from './copyable.js';

interface ShownOnceProps {
  readonly label: string;
  readonly secret: string;
  readonly onHide: () => void;
  /** What to do with it. */
  readonly children: ReactNode;
}

/** A secret that has just been made, and that the coordinator will not give again. */
export function ShownOnce({ label, secret, onHide, children }: ShownOnceProps): ReactElement {
  return (
    <div className="notice">
      <span>{children}</span>
      <button type="button" className="plain" onClick={onHide}>
        Hide it
      </button>
      <Copyable key={secret} label={label} text={secret} autoFocus />
    </div>
  );
}
