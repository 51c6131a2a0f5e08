import './copyable.css';
import { type ReactElement, useRef, useState } from 'react';

interface CopyableProps {
  readonly label: string;
  readonly text: string;
  /** For text that has just appeared, perhaps out of view. */
  readonly autoFocus?: boolean;
}

export function Copyable({ label, text, autoFocus }: CopyableProps): ReactElement {
  const field = useRef<HTMLInputElement>(null);
  const [outcome, setOutcome] = useState('');

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('Copied.');
    } catch {
      // Over plain HTTP a browser has no clipboard API, and only the older command works.
      field.current?.select();
      // eslint-disable-next-line @typescript-eslint/no-deprecated
      setOutcome(document.execCommand('copy') ? 'Copied.' : 'It is selected: copy it with Ctrl+C or ⌘C.');
    }
  }

  return (
    <div className="copyable row">
      <input
        ref={field}
        readOnly
        aria-label={label}
        value={text}
        autoFocus={autoFocus}
        onFocus={({ target }) => target.select()}
      />
      <button type="button" aria-label={`Copy: ${label}`} onClick={() => void copy()}>
        Copy
      </button>
      <small role="status">{outcome}</small>
    </div>
  );
}
