import { type FoundMention, withoutOverlaps } from '../mention.js';
import { findEmails, findPhones } from './contacts.js';
import { findDates } from './dates.js';
import { findNames } from './names.js';
import { plainView } from './plain-view.js';

export function findMentions(written: string, phoneRegion?: string): FoundMention[] {
  const view = plainView(written);
  const { text } = view;
  const found = [
    ...findEmails(text),
    ...findDates(text),
    ...findPhones(text, phoneRegion),
    ...findNames(text),
  ];
  return withoutOverlaps(
    found.map((mention) => ({ ...mention, ...view.original(mention) })),
    written.length,
  );
}
