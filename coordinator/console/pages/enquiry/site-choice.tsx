import type { ReactElement } from 'react';
import type { Site } from '../../../api/schemas/sites.js';

interface SiteChoiceProps {
  readonly sites: readonly Site[];
  /** Undefined for all. */
  readonly chosen: readonly string[] | undefined;
  readonly onChange: (chosen: string[] | undefined) => void;
}

export function SiteChoice({ sites, chosen, onChange }: SiteChoiceProps): ReactElement {
  const isChosen = (name: string): boolean => chosen?.includes(name) ?? true;
  function toggle(toggled: string): void {
    const names = sites.map(({ name }) => name).filter((name) => isChosen(name) !== (name === toggled));
    onChange(names.length === sites.length ? undefined : names);
  }
  return (
    <fieldset className="site-choice">
      <legend>Sites</legend>
      {sites.map(({ name, health }) => (
        <label key={name}>
          <input type="checkbox" checked={isChosen(name)} onChange={() => toggle(name)} />
          {name} {health === 'down' && <span className="badge bad">down</span>}
        </label>
      ))}
    </fieldset>
  );
}
