import { useEffect, useEffectEvent } from 'react';

/** Single keys, by `KeyboardEvent.key`. They do nothing while the user is typing, or a dialog is open. */
export function useShortcuts(
  actions: Readonly<Record<string, ((event: KeyboardEvent) => void) | undefined>>,
): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const isBusy =
      event.target instanceof Element &&
      event.target.closest('input:not([type=checkbox]), textarea, select, dialog') !== null;
    const action = actions[event.key];
    if (action !== undefined && !isBusy && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action(event);
    }
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKey(event);
    document.addEventListener('keydown', listener);
    return () => document.removeEventListener('keydown', listener);
  }, []);
}
