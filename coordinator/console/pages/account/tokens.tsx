import { useMutation } from '@tanstack/react-query';
import { type ReactElement, useState } from 'react';
import type { NewToken, Token } from '../../../api/schemas/accounts.js';
import { refresh, usePages } from '../../api/queries.js';
import { request } from '../../api/request.js';
import { Confirm } from '../../parts/confirm.js';
import { Field, Select } from '../../parts/field.js';
import { ShownOnce } from '../../parts/shown-once.js';
import { Empty, Failure, Paged } from '../../parts/states.js';
import { Time } from '../../parts/words.js';

const LIFETIMES = [
  ['30', 'In 30 days'],
  ['90', 'In 90 days'],
  ['365', 'In a year'],
  ['', 'Never'],
] as const;

export function Tokens(): ReactElement {
  const [name, setName] = useState('');
  const [days, setDays] = useState<(typeof LIFETIMES)[number][0]>('90');
  const pages = usePages<Token>('/v1/tokens');
  const making = useMutation({
    mutationFn: () =>
      request<NewToken>('POST', '/v1/tokens', {
        body: { name, days: days === '' ? undefined : Number(days) },
      }),
    onSuccess() {
      setName('');
      return refresh('/v1/tokens');
    },
    gcTime: 0,
  });
  const made = making.data;

  async function revoke(id: string): Promise<void> {
    await request('DELETE', `/v1/tokens/${id}`);
    if (id === made?.id) {
      making.reset();
    }
    await refresh('/v1/tokens');
  }

  return (
    <section className="panel stack">
      <div>
        <h2>API tokens</h2>
        <p className="quiet">A program with your token acts as you, and the sites' audit logs name you.</p>
      </div>
      <form
        className="row token-form"
        onSubmit={(event) => {
          event.preventDefault();
          making.mutate();
        }}
      >
        <Field
          label="Token name"
          placeholder="What will use it"
          required
          maxLength={200}
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
        <Select label="Expires" value={days} options={LIFETIMES} onChange={setDays} />
        <button className="primary" disabled={making.isPending}>
          Make a token
        </button>
      </form>
      <Failure error={making.error} />
      {made !== undefined && (
        <ShownOnce label="Secret" secret={made.secret} onHide={making.reset}>
          Copy the secret of <strong>{made.name}</strong> now. It will not be shown again.
        </ShownOnce>
      )}
      <Paged pages={pages} what="tokens" empty={<Empty title="You have no tokens" />}>
        {(tokens) => (
          <ul className="token-list">
            {tokens.map((token) => (
              <li key={token.id}>
                <div>
                  <strong>{token.name}</strong>
                  <TokenDates token={token} now={pages.dataUpdatedAt} />
                </div>
                <Confirm verb="Revoke" subject={token.name} act={() => revoke(token.id)}>
                  Whatever uses this token will be refused from now on.
                </Confirm>
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </section>
  );
}

function TokenDates({ token, now }: { readonly token: Token; readonly now: number }): ReactElement {
  const { createdAt, lastUsedAt, expiresAt } = token;
  const hasExpired = expiresAt !== null && Date.parse(expiresAt) <= now;
  return (
    <small>
      <span>
        Made <Time at={createdAt} />
      </span>
      <span>
        {lastUsedAt === null ? (
          'Never used'
        ) : (
          <>
            Last used <Time at={lastUsedAt} />
          </>
        )}
      </span>
      <span className={hasExpired ? 'badge bad' : undefined}>
        {expiresAt === null ? (
          'Never expires'
        ) : (
          <>
            {hasExpired ? 'Expired' : 'Expires'} <Time at={expiresAt} />
          </>
        )}
      </span>
    </small>
  );
}
