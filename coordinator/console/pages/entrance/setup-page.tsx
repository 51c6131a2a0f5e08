import type { ReactElement } from 'react';
import { Link } from 'wouter';
import type { Session } from '../../../api/schemas/accounts.js';
import { request } from '../../api/request.js';
import { Field } from '../../parts/field.js';
import { type Entered, Entrance, EntranceForm, logIn, NewUserFields } from './entrance.js';
import { useLinkCode } from './link-code.js';

export function SetupPage({ session }: { readonly session: Session }): ReactElement {
  const setupCode = useLinkCode();
  async function setUp(entered: Entered): Promise<void> {
    await request('POST', '/v1/auth/register', { body: { setupCode, ...entered } });
    await logIn(entered);
  }

  if (!session.needsSetup) {
    return (
      <Entrance title="Already set up" footer={<Link href="/login">Log in</Link>}>
        <p>This coordinator has an administrator, so the setup link no longer works.</p>
      </Entrance>
    );
  }
  return (
    <Entrance title="Set up" summary="Create the first administrator's account.">
      <EntranceForm action="Create the account" onSubmit={setUp}>
        <NewUserFields />
        {setupCode === '' && (
          <Field
            label="Setup code"
            name="setupCode"
            autoComplete="off"
            hint="It follows the # in the link that the coordinator printed."
            required
          />
        )}
      </EntranceForm>
    </Entrance>
  );
}
