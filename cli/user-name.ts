import { userInfo } from 'node:os';

export function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user often has a number, but no entry in the password file.
    return `uid ${process.getuid?.() ?? 'unknown'}`;
  }
}
