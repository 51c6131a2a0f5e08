import Type, { type Static } from 'typebox';
import { Disclosures } from './matches.js';
import { Bytes, CLOSED, Count, Day, Name, Nullable, PAGE_QUERY } from './shapes.js';

export const LEDGER_FILTER = {
  by: Type.Optional(
    Type.String({
      pattern: '^(none|(day|site|user)(,(day|site|user)){0,2})$',
      default: 'day,site,user',
      description: 'What to group by: some of day, site and user, with commas, or "none" for the total.',
    }),
  ),
  from: Type.Optional(Day),
  to: Type.Optional(Day),
  site: Type.Optional(Name),
  user: Type.Optional(Type.String({ maxLength: 200, description: 'A username. For administrators.' })),
};

export const LedgerFilter = Type.Object(LEDGER_FILTER, CLOSED);
export type LedgerFilter = Static<typeof LedgerFilter>;

/** A place in the ledger holds a site's name and a username, so it can be longer than one in another list. */
const After = Type.Optional(Type.String({ maxLength: 1000, description: 'The `next` of the page before.' }));
export const LedgerQuery = Type.Object({ ...LEDGER_FILTER, ...PAGE_QUERY, after: After }, CLOSED);

export const LedgerLine = Type.Object(
  {
    day: Nullable(Day),
    site: Nullable(Type.String()),
    user: Nullable(Type.String()),
    enquiries: Type.Integer({ description: 'An enquiry counts once for each dataset that it asks.' }),
    incomplete: Count,
    roundTrips: Count,
    scans: Count,
    bytes: Bytes,
    messageBytes: Bytes,
    disclosed: Disclosures,
  },
  { title: 'LedgerLine' },
);
export type LedgerLine = Static<typeof LedgerLine>;
