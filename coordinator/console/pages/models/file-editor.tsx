import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useId, useRef } from 'react';
import { formatBytes } from '../../../../core/format/numbers.js';
import { Failure } from '../../parts/states.js';

/** Far more than any model, and little enough that a table chosen by mistake does not freeze the page. */
const MOST_BYTES = 1_000_000;

interface FileEditorProps {
  readonly label: string;
  readonly text: string;
  readonly required?: boolean;
  readonly onChange: (text: string) => void;
}

/** Its lines are numbered, since a model's mistakes are reported by line. */
export function FileEditor({ label, text, required, onChange }: FileEditorProps): ReactElement {
  const id = useId();
  const picker = useRef<HTMLInputElement>(null);
  const numbers = useRef<HTMLPreElement>(null);
  const opening = useMutation({ mutationFn: textOf, onSuccess: (opened) => onChange(opened) });
  return (
    <div className="field">
      <div className="row apart">
        <label htmlFor={id}>
          <small>{label}</small>
        </label>
        <button type="button" className="plain" onClick={() => picker.current?.click()}>
          Open a file…
        </button>
        <input
          ref={picker}
          type="file"
          hidden
          onChange={({ target }) => {
            const file = target.files?.[0];
            if (file !== undefined) {
              opening.mutate(file);
            }
            target.value = '';
          }}
        />
      </div>
      <Failure error={opening.error} />
      <div className="file-editor">
        <pre ref={numbers} aria-hidden>
          {text.split('\n').map((_, index) => `${index + 1}\n`)}
        </pre>
        <textarea
          id={id}
          required={required}
          placeholder="Paste the YAML here, or open a file."
          wrap="off"
          spellCheck={false}
          value={text}
          onChange={({ target }) => onChange(target.value)}
          onScroll={({ currentTarget }) => numbers.current?.scrollTo(0, currentTarget.scrollTop)}
        />
      </div>
    </div>
  );
}

async function textOf(file: File): Promise<string> {
  if (file.size > MOST_BYTES) {
    throw new Error(
      `${file.name} has ${formatBytes(file.size)}, too much for a model. Choose its YAML file.`,
    );
  }
  return file.text();
}
