import '../../parts/form-grid.css';
import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { NewModel } from '../../../api/schemas/models.js';
import { refresh } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Field } from '../../parts/field.js';
import { Failure } from '../../parts/states.js';
import { FileEditor } from './file-editor.js';

const BLANK: Required<NewModel> = { name: '', text: '', entity: '', entityText: '', note: '', active: false };

export function NewModelForm({ onClose }: { readonly onClose: () => void }): ReactElement {
  const [draft, setDraft] = useState(BLANK);
  const change = (changes: Partial<NewModel>): void => setDraft((old) => ({ ...old, ...changes }));
  const adding = useMutation({
    mutationFn: () =>
      request('POST', '/v1/models', {
        body: { ...draft, entity: draft.entity || undefined, entityText: draft.entityText || undefined },
      }),
    onSuccess: () => refresh('/v1/models').then(onClose),
  });
  return (
    <form
      className="panel stack"
      onSubmit={(event) => {
        event.preventDefault();
        adding.mutate();
      }}
    >
      <h2>A new version</h2>
      <div className="form-grid">
        <Field
          label="Name"
          hint="A name in use gets its next version."
          required
          autoFocus
          pattern="[A-Za-z0-9][A-Za-z0-9._\-]{0,99}"
          title="Letters, digits, dots, hyphens and underscores"
          value={draft.name}
          onChange={({ target }) => change({ name: target.value })}
        />
        <Field
          label="Entity type"
          hint="Only if the file names none."
          value={draft.entity}
          onChange={({ target }) => change({ entity: target.value })}
        />
        <Field
          label="Note"
          hint="What has changed, and why."
          maxLength={2000}
          value={draft.note}
          onChange={({ target }) => change({ note: target.value })}
        />
      </div>
      <FileEditor label="Model file" required text={draft.text} onChange={(text) => change({ text })} />
      <Failure error={adding.error} />
      <details>
        <summary>The entity type's file, if the model names one</summary>
        <FileEditor
          label="Entity type's file"
          text={draft.entityText}
          onChange={(entityText) => change({ entityText })}
        />
      </details>
      <label>
        <input type="checkbox" checked={draft.active} onChange={() => change({ active: !draft.active })} />
        Make it the active model of its entity type
      </label>
      <div className="row">
        <button className="primary" disabled={adding.isPending}>
          Add the version
        </button>
        <button type="button" onClick={onClose}>
          Cancel
        </button>
      </div>
    </form>
  );
}
