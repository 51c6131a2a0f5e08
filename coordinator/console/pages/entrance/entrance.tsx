import './entrance.css';
import { useMutation } from '@tanstack/react-query';
import type { ReactElement, ReactNode, SubmitEvent } from 'react';
import { refresh, SESSION_PATH } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Field } from '../../parts/field.js';
import { Page } from '../../parts/page.js';
import { Failure } from '../../parts/states.js';
import { Brand } from '../../shell/brand.js';

interface EntranceProps {
  readonly title: string;
  readonly summary?: string;
  readonly footer?: ReactNode;
  readonly children: ReactNode;
}

/** The frame of the pages that need no login. */
export function Entrance({ title, summary, footer, children }: EntranceProps): ReactElement {
  return (
    <main className="entrance stack">
      <Brand />
      <div className="panel stack">
        <Page title={title} summary={summary}>
          {children}
        </Page>
      </div>
      {footer && <p className="quiet">{footer}</p>}
    </main>
  );
}

export type Entered = Readonly<Record<string, FormDataEntryValue>>;

interface EntranceFormProps {
  readonly action: string;
  /** Gets each field's value by its name. What it throws is shown. */
  readonly onSubmit: (entered: Entered) => Promise<void>;
  readonly children: ReactNode;
}

export function EntranceForm({ action, onSubmit, children }: EntranceFormProps): ReactElement {
  // No password stays in the cache once the form is gone.
  const { mutate, error, isPending } = useMutation({ mutationFn: onSubmit, gcTime: 0 });
  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    mutate(Object.fromEntries(new FormData(event.currentTarget)));
  }
  return (
    <form className="stack" onSubmit={submit}>
      {children}
      <Failure error={error} />
      <button className="primary" disabled={isPending}>
        {action}
      </button>
    </form>
  );
}

export function UsernameField({ autoFocus = false }: { readonly autoFocus?: boolean }): ReactElement {
  return (
    <Field
      label="Username"
      name="username"
      autoComplete="username"
      autoCapitalize="none"
      spellCheck={false}
      autoFocus={autoFocus}
      required
    />
  );
}

export function NewPasswordField({ label }: { readonly label: string }): ReactElement {
  return (
    <Field
      label={label}
      name="password"
      type="password"
      autoComplete="new-password"
      hint="At least 12 characters. A few unrelated words do well."
      required
    />
  );
}

export function NewUserFields(): ReactElement {
  return (
    <>
      <Field
        label="Full name"
        name="name"
        autoComplete="name"
        hint="Sites see it with each enquiry that you make."
        autoFocus
        required
      />
      <UsernameField />
      <NewPasswordField label="Password" />
    </>
  );
}

export async function logIn({ username, password }: Entered): Promise<void> {
  await request('POST', '/v1/auth/login', { body: { username, password } });
  await refresh(SESSION_PATH);
}
