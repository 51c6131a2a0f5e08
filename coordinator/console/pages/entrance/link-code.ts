import { useLocationProperty } from 'wouter/use-browser-location';

/** The secret of a link such as /reset#CODE. Browsers send no fragment to a server or a proxy. */
export function useLinkCode(): string {
  return useLocationProperty(() => location.hash.slice(1));
}
