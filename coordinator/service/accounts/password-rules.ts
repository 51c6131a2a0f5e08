import { badInput } from '../../../core/runtime/errors.js';
import { LEAST_PASSWORD_LENGTH } from '../../api/schemas/accounts.js';
import { fold } from './names.js';

/** How many characters must be left when all that a guesser would try first is taken out. */
const LEAST_UNFORESEEN = 6;

/** A shorter name turns up in good passwords by chance. */
const SHORTEST_TELLING_NAME = 3;

const STOCK_WORDS = /p[a@4][s$5]{2}w[o0]rd|matchtree|admin(istrator)?|letmein|welcome|changeme|iloveyou/g;
const REPEATS = /(.{1,20}?)\1+/gsu;
const RUNS = [
  'abcdefghijklmnopqrstuvwxyz',
  '01234567890',
  '!@#$%^&*()',
  'qwertyuiop',
  'asdfghjkl',
  'zxcvbnm',
  '1qaz2wsx3edc4rfv',
  '1q2w3e4r5t6y',
];

export function requireSoundPassword(password: string, username: string): void {
  if (Array.from(password.normalize('NFKC')).length < LEAST_PASSWORD_LENGTH) {
    throw badInput(
      `The password is too short. Use at least ${LEAST_PASSWORD_LENGTH} characters, such as a few unrelated words.`,
    );
  }
  if (countUnforeseen(fold(password), fold(username)) < LEAST_UNFORESEEN) {
    throw badInput(
      'The password is too easy to guess: it is mostly the username, a stock word, a repeat or a run of keys. Try a few unrelated words.',
    );
  }
}

function countUnforeseen(password: string, username: string): number {
  const names = [username, username.replace(/@.*/, '')].filter(
    (name) => name.length >= SHORTEST_TELLING_NAME,
  );
  const nameless = names.reduce((text, name) => text.replaceAll(name, ''), password);
  const left = Array.from(nameless.replace(STOCK_WORDS, '').replace(REPEATS, '$1'));
  return left.filter((_, index) => index < 2 || !isRun(left.slice(index - 2, index + 1))).length;
}

function isRun(characters: readonly string[]): boolean {
  const forwards = characters.join('');
  const backwards = [...characters].reverse().join('');
  return RUNS.some((run) => run.includes(forwards) || run.includes(backwards));
}
