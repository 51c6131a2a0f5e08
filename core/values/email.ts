import { type Reading, unreadable, valueOrMissing } from './reading.js';
import { INVISIBLE } from './text.js';

const IN_ANGLE_BRACKETS = /<([^<>]*)>$/;
const LINK = /^mailto:([^?]*)/;

const PART = String.raw`[^@<>\\\s\p{Cc}\p{Cs}]+`;
const ADDRESS = new RegExp(`^${PART}@${PART}$`, 'u');

export function readEmail(text: string): Reading {
  const folded = text.replace(INVISIBLE, '').toLowerCase().normalize('NFC');
  const unwrapped = (IN_ANGLE_BRACKETS.exec(folded)?.[1] ?? folded).trim();
  const address = (LINK.exec(unwrapped)?.[1] ?? unwrapped).trim();
  return ADDRESS.test(address) ? valueOrMissing(address) : unreadable('is not an email address');
}
