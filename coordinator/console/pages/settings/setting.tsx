import { useMutation } from '@tanstack/react-query';
import { type ComponentProps, type ReactElement, type ReactNode, useId, useState } from 'react';
import type { Settings } from '../../../api/schemas/settings.js';
import { refresh } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Failure } from '../../parts/states.js';

interface SettingProps {
  readonly title: string;
  readonly about: ReactNode;
  readonly children: ReactNode;
}

/** A panel with what it is for beside its controls. */
export function Setting({ title, about, children }: SettingProps): ReactElement {
  return (
    <section className="panel setting" aria-label={title}>
      <div>
        <h2>{title}</h2>
        <p className="quiet">{about}</p>
      </div>
      <div className="stack">{children}</div>
    </section>
  );
}

interface SettingFormProps<Value> extends Omit<SettingProps, 'children'> {
  readonly saved: Value;
  readonly toChange: (value: Value) => Partial<Settings>;
  readonly children: (value: Value, edit: (value: Value) => void) => ReactNode;
}

/** It shows the saved value until it is edited, and keeps an edit that the coordinator refuses. */
export function SettingForm<Value>({
  saved,
  toChange,
  children,
  ...about
}: SettingFormProps<Value>): ReactElement {
  const [edited, setEdited] = useState<Value>();
  const saving = useMutation({
    async mutationFn(value: Value) {
      await request('PATCH', '/v1/settings', { body: toChange(value) });
      await refresh('/v1/settings');
    },
    onSuccess: (_, value) => setEdited((latest) => (latest === value ? undefined : latest)),
  });

  function discard(): void {
    setEdited(undefined);
    saving.reset();
  }

  return (
    <Setting {...about}>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          saving.mutate(edited ?? saved);
        }}
      >
        {children(edited ?? saved, setEdited)}
        <Failure error={saving.error} />
        <div className="row">
          <button
            className={edited === undefined ? undefined : 'primary'}
            disabled={edited === undefined || saving.isPending}
          >
            Save
          </button>
          {edited !== undefined && (
            <button type="button" onClick={discard}>
              Discard
            </button>
          )}
          <small role="status">{saving.isSuccess && edited === undefined && 'Saved.'}</small>
        </div>
      </form>
    </Setting>
  );
}

interface LinesFieldProps extends ComponentProps<'textarea'> {
  readonly label: string;
  readonly hint?: ReactNode;
}

/** For a filter or a list. It grows with its text. */
export function LinesField({ label, hint, ...textarea }: LinesFieldProps): ReactElement {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <textarea
        id={id}
        rows={1}
        spellCheck={false}
        autoCapitalize="off"
        aria-describedby={hint === undefined ? undefined : `${id}-hint`}
        {...textarea}
      />
      {hint !== undefined && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}
