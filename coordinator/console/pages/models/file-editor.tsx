import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useId, useRef } from 'react';
import { formatBytes } from '../../../../core/format/numbers.js';
import { Failure } from '../../parts/states.js';

/** Nearly all that the coordinator takes, with room for what JSON adds. */
const MOST_BYTES = 30_000_000;

/** A longer text would freeze the page. Only a learned model is that long, and nobody edits one. */
const MOST_EDITED = 1_000_000;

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
      {text.length > MOST_EDITED ? (
        <p className="notice" id={id}>
          The file is open. At {formatBytes(text.length)}, it is too long to show.
        </p>
      ) : (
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
      )}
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
