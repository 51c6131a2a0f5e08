import type { MentionKind } from '../../../api/schemas/extractions.js';

export const MENTION_KINDS: readonly (readonly [MentionKind, string])[] = [
  ['person', 'Person'],
  ['organisation', 'Organisation'],
  ['place', 'Place'],
  ['date', 'Date'],
  ['phone', 'Phone'],
  ['email', 'Email'],
];
