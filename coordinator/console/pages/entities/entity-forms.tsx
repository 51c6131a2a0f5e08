import { type ReactElement, type ReactNode, useState } from 'react';
import type { Entity, EntitySummary, Source } from '../../../api/schemas/entities.js';
import type { Merge, MergeOutcome, OwnRejection } from '../../../api/schemas/merges.js';
import { changeEntities, merge, undoMerge } from '../../api/entities.js';
import { usePages } from '../../api/queries.js';
import { DialogForm } from '../../parts/dialog-form.js';
import { Field } from '../../parts/field.js';
import { EntityPicker } from './entity-picker.js';
import { nameOf } from './names.js';

export interface Changing {
  readonly entity: Entity;
  readonly onOutcome: (outcome: MergeOutcome) => void;
}

interface PurposeFormProps {
  readonly title: string;
  readonly verb: string;
  /** To start with. */
  readonly purpose: string;
  readonly act: (purpose: string) => Promise<unknown>;
  readonly children: ReactNode;
}

/** Before anything is asked of a site. */
export function PurposeForm({ title, verb, purpose, act, children }: PurposeFormProps): ReactElement {
  const [typed, setTyped] = useState(purpose);
  return (
    <DialogForm title={title} verb={verb} act={() => act(typed)}>
      <p>{children}</p>
      <Field
        label="Purpose"
        hint="The site logs it, with your name."
        maxLength={500}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
    </DialogForm>
  );
}

export function MergeForm({ entity, onOutcome }: Changing): ReactElement {
  const isPeer = usePeers(entity);
  const [other, setOther] = useState<EntitySummary>();
  const [note, setNote] = useState('');
  return (
    <DialogForm
      title="Merge with another entity"
      verb="Merge"
      act={other && (() => merge({ entities: [entity.id, other.id], note }).then(onOutcome))}
    >
      <EntityPicker legend="The same as" chosen={other} onChoose={setOther} offers={isPeer} />
      <NoteField note={note} onNote={setNote} />
    </DialogForm>
  );
}

export function RejectForm({ entity }: { readonly entity: Entity }): ReactElement {
  const isPeer = usePeers(entity);
  const [other, setOther] = useState<EntitySummary>();
  const [note, setNote] = useState('');
  return (
    <DialogForm
      title="Keep apart from another entity"
      verb="Keep apart"
      act={
        other &&
        (() => changeEntities('POST', '/v1/entities/rejections', { entities: [entity.id, other.id], note }))
      }
    >
      <p>The two will never be merged, directly or through a third record.</p>
      <EntityPicker legend="Not the same as" chosen={other} onChoose={setOther} offers={isPeer} />
      <NoteField note={note} onNote={setNote} />
    </DialogForm>
  );
}

export function SplitForm({
  entity,
  source,
  onOutcome,
}: Changing & { readonly source: Source }): ReactElement {
  const [reject, setReject] = useState(false);
  const [note, setNote] = useState('');
  const body = { source: source.id, reject, note };
  return (
    <DialogForm
      title={`Split off ${nameOf(source)}`}
      verb="Split off"
      act={() =>
        changeEntities<MergeOutcome>('POST', `/v1/entities/${entity.id}/split`, body).then(onOutcome)
      }
    >
      <p>It leaves this entity, and takes its relations and pins with it.</p>
      <label>
        <input type="checkbox" checked={reject} onChange={({ target }) => setReject(target.checked)} />
        Never merge it with these sources again
      </label>
      <NoteField note={note} onNote={setNote} />
    </DialogForm>
  );
}

export function UndoForm({
  undone,
  onOutcome,
}: Pick<Changing, 'onOutcome'> & { readonly undone: Merge }): ReactElement {
  const [note, setNote] = useState('');
  return (
    <DialogForm title="Undo this merge" verb="Undo" act={() => undoMerge(undone, note).then(onOutcome)}>
      <p>Its sources part, unless another merge holds them together. Each keeps its relations and pins.</p>
      <NoteField note={note} onNote={setNote} />
    </DialogForm>
  );
}

/** Says whether another entity is of its type, and is not among those listed as kept apart from it. */
function usePeers(entity: Entity): (other: EntitySummary) => boolean {
  const { data: rejections = [] } = usePages<OwnRejection>(`/v1/entities/${entity.id}/rejections`);
  const ruledOut = new Set([entity.id, ...rejections.flatMap(({ entities }) => entities)]);
  return ({ id, type }) => !ruledOut.has(id) && type === entity.type;
}

function NoteField({
  note,
  onNote,
}: {
  readonly note: string;
  readonly onNote: (note: string) => void;
}): ReactElement {
  return (
    <Field
      label="Note (optional)"
      maxLength={2000}
      value={note}
      onChange={({ target }) => onNote(target.value)}
    />
  );
}
