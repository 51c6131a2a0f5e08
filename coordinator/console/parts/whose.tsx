import { type ReactNode, useState } from 'react';
import { hasRole, useUser } from '../api/session.js';
import { Segments } from './field.js';

const WHOSE = [
  ['mine', 'Mine'],
  ['everyone', "Everyone's"],
] as const;

/** Whether a list shows everyone's things or the user's own, and the switch, which only an administrator gets. */
export function useWhose(things: string): { readonly everyone: boolean; readonly whoseSwitch: ReactNode } {
  const isAdministrator = hasRole(useUser(), 'administrator');
  const [whose, setWhose] = useState<'mine' | 'everyone'>('mine');
  return {
    everyone: isAdministrator && whose === 'everyone',
    whoseSwitch: isAdministrator && (
      <Segments label={`Whose ${things}`} value={whose} options={WHOSE} onChange={setWhose} />
    ),
  };
}
