export type Reading =
  | { readonly kind: 'value'; readonly value: string }
  | { readonly kind: 'missing' }
  /** Compared as missing, but worth reporting. The problem never quotes the value. */
  | { readonly kind: 'unreadable'; readonly problem: string };

export const MISSING: Reading = { kind: 'missing' };

export function valueOrMissing(value: string): Reading {
  return value === '' ? MISSING : { kind: 'value', value };
}

export function unreadable(problem: string): Reading {
  return { kind: 'unreadable', problem };
}
