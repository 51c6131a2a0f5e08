import Type from 'typebox';
import Value from 'typebox/value';
import { badInput } from '../errors.js';

const Secret = Type.Union([
  Type.String(),
  Type.Object({ env: Type.String() }, { additionalProperties: false }),
  Type.Object({ file: Type.String() }, { additionalProperties: false }),
]);

/** The secret itself, or where to find it. */
export type Secret = Type.Static<typeof Secret>;

/** A secret's place in a file's schema. Its shape is left to `readSecret`, since a schema's error quotes the value. */
export const WrittenSecret = Type.Unknown();
export type WrittenSecret = Type.Static<typeof WrittenSecret>;

export function isSecret(written: WrittenSecret): written is Secret {
  return Value.Check(Secret, written);
}

/** No error quotes the secret. White space around it is dropped, as editors and `echo` end a file with some. */
export function readSecret(written: WrittenSecret, readFile: (path: string) => string): string {
  if (!isSecret(written)) {
    throw badInput('it must be text, { env: NAME } or { file: PATH }.');
  }
  if (typeof written === 'string') {
    return unlessBlank(written, 'it is empty. Fill it in.');
  }
  if ('env' in written) {
    const value = process.env[written.env] ?? '';
    return unlessBlank(value, `the environment variable ${written.env} is not set. Set it.`);
  }
  const text = readFile(written.file);
  if (text.includes('\0')) {
    throw badInput(`the file ${written.file} is not UTF-8 text. Save it again as UTF-8.`);
  }
  return unlessBlank(text, `the file ${written.file} is empty. Put the secret in it.`);
}

function unlessBlank(secret: string, problem: string): string {
  if (secret.trim() === '') {
    throw badInput(problem);
  }
  return secret.trim();
}

/** Errs towards yes, and does not parse: a password with a stray `/` or `#` makes no URL, but is still a password. */
export function holdsPassword(url: string): boolean {
  return /:\/\/[^@]*:.*@|password=/is.test(url);
}

/** For a message that may quote a misplaced URL, whole or cut short. */
export function hidePasswords(message: string): string {
  return message.replace(/(postgres(?:ql)?:\/\/[^:/\s"]*:|password=)[^\s"]+/gi, '$1***');
}
