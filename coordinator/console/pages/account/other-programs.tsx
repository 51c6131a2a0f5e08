import { type ReactElement, useState } from 'react';
import { useEntityTypes, usualType } from '../../api/lists.js';
import { withQuery } from '../../api/request.js';
import { Copyable } from '../../parts/copyable.js';
import { Field, Select } from '../../parts/field.js';
import { spoken } from '../../parts/words.js';

export function OtherPrograms(): ReactElement {
  const entities = useEntityTypes().data ?? [];
  const [chosen, setChosen] = useState<string>();
  const [purpose, setPurpose] = useState('');
  const entity = chosen ?? usualType(entities)?.name ?? 'ENTITY';
  const address = withQuery(`${location.origin}/v1/reconcile/${encodeURIComponent(entity)}`, {
    token: 'SECRET',
    purpose: purpose.trim() || 'PURPOSE',
  });
  return (
    <section className="panel stack">
      <h2>OpenRefine and your own programs</h2>
      <p>
        In OpenRefine, open a column's menu, choose Reconcile, then Start reconciling, and add a standard
        service with this address. Put a token's secret in the place of <code>SECRET</code>.
      </p>
      <div className="form-grid">
        {entities.length > 1 && (
          <Select
            label="Entity type"
            value={entity}
            options={entities.map(({ name }) => [name, spoken(name)])}
            onChange={setChosen}
          />
        )}
        <Field
          label="Purpose, for the sites' audit logs"
          maxLength={500}
          value={purpose}
          onChange={({ target }) => setPurpose(target.value)}
        />
      </div>
      <Copyable key={address} label="Address for OpenRefine" text={address} />
      <p className="quiet">
        OpenRefine saves the address in its projects. Give it a token of its own, and revoke that before you
        share a project.
      </p>
      <p>
        A program sends the header <code>Authorization: Bearer SECRET</code>. Every route is described in{' '}
        <a href="/openapi.json">/openapi.json</a>.
      </p>
    </section>
  );
}
