import { badInput } from '../../../core/runtime/errors.js';

const MOST_IN_USERNAME = 100;
const MOST_IN_NAME = 200;

/** Room for what tells apart two users whom a provider gives one name. */
const MOST_IN_PROPOSED_USERNAME = 80;

/** Sites' audit logs show "username (name)", and nobody may pass for another there. */
const NOT_IN_USERNAME = /[\p{C}\p{Z}\p{Ps}\p{Pe}<>\p{Default_Ignorable_Code_Point}]/gu;
const NOT_IN_NAME = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** The same for every case and Unicode form of a text. Going by way of upper case joins ß with ss. */
export function fold(text: string): string {
  return text.normalize('NFKC').trim().toLowerCase().toUpperCase().toLowerCase().normalize('NFKC');
}

export function readUsername(typed: string): string {
  const username = typed.normalize('NFKC').trim();
  if (username === '' || username.length > MOST_IN_USERNAME || username.search(NOT_IN_USERNAME) >= 0) {
    throw badInput(
      `A username has 1 to ${MOST_IN_USERNAME} characters, and no spaces, brackets or invisible ones. An email address will do.`,
    );
  }
  return username;
}

export function readName(typed: string): string {
  const name = typed.normalize('NFC').trim();
  if (name === '' || name.length > MOST_IN_NAME || name.search(NOT_IN_NAME) >= 0) {
    throw badInput(`A name is one line of 1 to ${MOST_IN_NAME} characters, with no control characters.`);
  }
  return name;
}

/** The first of a provider's claims that makes a username. It is mended, since its user cannot retype it. */
export function usernameFrom(claims: readonly unknown[]): string {
  const mended = texts(claims).map((claim) =>
    claim.normalize('NFKC').slice(0, MOST_IN_PROPOSED_USERNAME).replace(NOT_IN_USERNAME, ''),
  );
  return mended.find((username) => username !== '') ?? 'user';
}

export function nameFrom(claims: readonly unknown[]): string | undefined {
  const mended = texts(claims).map((claim) =>
    claim.normalize('NFC').slice(0, MOST_IN_NAME).replace(NOT_IN_NAME, ' ').trim(),
  );
  return mended.find((name) => name !== '');
}

function texts(claims: readonly unknown[]): string[] {
  return claims.filter((claim) => typeof claim === 'string');
}
