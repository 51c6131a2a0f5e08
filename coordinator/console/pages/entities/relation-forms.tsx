import '../../parts/form-grid.css';
import { type ReactElement, useState } from 'react';
import type { Entity, EntitySummary } from '../../../api/schemas/entities.js';
import type { NewRelation, Relation, RelationChange } from '../../../api/schemas/relations.js';
import { changeEntities } from '../../api/entities.js';
import { DialogForm } from '../../parts/dialog-form.js';
import { Field, Select } from '../../parts/field.js';
import { EntityPicker } from './entity-picker.js';
import { labelOf } from './names.js';

const DIRECTIONS = [
  ['out', 'From this entity'],
  ['in', 'To this entity'],
  ['both', 'Both ways'],
] as const;

interface Details {
  readonly start: string;
  readonly end: string;
  /** A name that comes twice has two values. */
  readonly attributes: readonly (readonly [name: string, value: string])[];
}

export function NewRelationForm({ entity }: { readonly entity: Entity }): ReactElement {
  const [type, setType] = useState('');
  const [direction, setDirection] = useState<(typeof DIRECTIONS)[number][0]>('out');
  const [other, setOther] = useState<EntitySummary>();
  const [details, setDetails] = useState<Details>({ start: '', end: '', attributes: [] });

  function record({ id }: EntitySummary): Promise<unknown> {
    const ends = direction === 'in' ? { from: id, to: entity.id } : { from: entity.id, to: id };
    const body: NewRelation = {
      type: type.trim(),
      ...ends,
      directed: direction !== 'both',
      ...changeOf(details),
    };
    return changeEntities('POST', '/v1/relations', body);
  }

  return (
    <DialogForm title="Record a relation" verb="Record" act={other && (() => record(other))}>
      <div className="form-grid">
        <Field
          label="Type"
          placeholder="director-of"
          required
          maxLength={200}
          value={type}
          onChange={({ target }) => setType(target.value)}
        />
        <Select label="Direction" value={direction} options={DIRECTIONS} onChange={setDirection} />
      </div>
      <EntityPicker legend="At the other end" chosen={other} onChoose={setOther} />
      <DetailFields details={details} onChange={setDetails} />
    </DialogForm>
  );
}

export function EditRelationForm({ relation }: { readonly relation: Relation }): ReactElement {
  const { id, type, from, to, start, end, attributes } = relation;
  const [details, setDetails] = useState<Details>({
    start: start ?? '',
    end: end ?? '',
    attributes: Object.entries(attributes).flatMap(([name, values]) =>
      values.map((value) => [name, value] as const),
    ),
  });
  return (
    <DialogForm
      title="Edit the relation"
      verb="Save"
      act={() => changeEntities('PATCH', `/v1/relations/${id}`, changeOf(details))}
    >
      <p>
        <bdi>{labelOf(from)}</bdi> <strong>{type}</strong> <bdi>{labelOf(to)}</bdi>
      </p>
      <DetailFields details={details} onChange={setDetails} />
    </DialogForm>
  );
}

function changeOf({ start, end, attributes }: Details): RelationChange {
  const values = new Map<string, string[]>();
  for (const [name, value] of attributes) {
    values.set(name.trim(), [...(values.get(name.trim()) ?? []), value]);
  }
  return { start: start.trim() || null, end: end.trim() || null, attributes: Object.fromEntries(values) };
}

interface DetailFieldsProps {
  readonly details: Details;
  readonly onChange: (details: Details) => void;
}

function DetailFields({ details, onChange }: DetailFieldsProps): ReactElement {
  const { attributes } = details;
  const setAttributes = (changed: Details['attributes']): void =>
    onChange({ ...details, attributes: changed });
  const dateField = (label: string, part: 'start' | 'end'): ReactElement => (
    <Field
      label={label}
      placeholder="YYYY, YYYY-MM or YYYY-MM-DD"
      maxLength={10}
      value={details[part]}
      onChange={({ target }) => onChange({ ...details, [part]: target.value })}
    />
  );
  return (
    <>
      <div className="form-grid">
        {dateField('Start (optional)', 'start')}
        {dateField('End (optional)', 'end')}
      </div>
      {attributes.map(([name, value], index) => (
        <div key={index} className="relation-attribute">
          <Field
            label={`Attribute ${index + 1}`}
            required
            autoFocus={name === ''}
            maxLength={200}
            value={name}
            onChange={({ target }) => setAttributes(attributes.with(index, [target.value, value]))}
          />
          <Field
            label={`Value ${index + 1}`}
            required
            maxLength={2000}
            value={value}
            onChange={({ target }) => setAttributes(attributes.with(index, [name, target.value]))}
          />
          <button
            type="button"
            aria-label={`Remove attribute ${index + 1}`}
            onClick={() => setAttributes(attributes.toSpliced(index, 1))}
          >
            Remove
          </button>
        </div>
      ))}
      <div>
        <button type="button" className="plain" onClick={() => setAttributes([...attributes, ['', '']])}>
          Add an attribute
        </button>
      </div>
    </>
  );
}
