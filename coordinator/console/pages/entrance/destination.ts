// Single sign-on leaves the console and comes back to "/", so the tab has to remember where the user was going.
const KEY = 'matchtree-destination';

export function rememberDestination(): void {
  if (location.pathname !== '/login') {
    sessionStorage.setItem(KEY, location.pathname + location.search);
  }
}

/** Gives it once only. */
export function takeDestination(): string | null {
  const destination = sessionStorage.getItem(KEY);
  sessionStorage.removeItem(KEY);
  return destination;
}
