import { badInput } from '../../../core/runtime/errors.js';
import { fold } from '../../service/accounts/names.js';
import { ownerSeenBy } from '../../service/accounts/roles.js';
import type { Caller } from '../../service/accounts/users.js';
import type { Service } from '../../service/service.js';
import { type LedgerScope, ledgerTable, listLedger } from '../../store/ledger-lines.js';
import { callerOf, requireRole } from '../access.js';
import type { Api } from '../api.js';
import { csvDownload, CsvFile } from '../download.js';
import { LedgerFilter, LedgerLine, LedgerQuery } from '../schemas/ledger.js';
import { Page } from '../schemas/shapes.js';

const tags = ['ledger'];

/** Postgres has no year 0, though the format has. */
const FIRST_DAY = '0001-01-01';
const LAST_DAY = '9999-12-31';

export function addLedgerRoutes(api: Api, { pool }: Service): void {
  api.get(
    '/v1/ledger',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'listLedger',
        summary: 'What asking has cost and disclosed: the newest day first, then by site and user',
        querystring: LedgerQuery,
        response: { 200: Page(LedgerLine) },
      },
    },
    (request) => listLedger(pool, scopeOf(callerOf(request), request.query), request.query),
  );

  api.get(
    '/v1/ledger.csv',
    {
      config: { access: 'investigator' },
      schema: {
        tags,
        operationId: 'downloadLedger',
        summary: 'The same lines, all in one table',
        querystring: LedgerFilter,
        response: { 200: CsvFile },
      },
    },
    (request, reply) =>
      csvDownload(reply, 'ledger', ledgerTable(pool, scopeOf(callerOf(request), request.query))),
  );
}

function scopeOf(caller: Caller, filter: LedgerFilter): LedgerScope {
  const { from = FIRST_DAY, to = LAST_DAY, user = caller.username } = filter;
  if (from < FIRST_DAY || from > to) {
    throw badInput(`There are no days from ${from} to ${to}. Check "from" and "to".`);
  }
  if (fold(user) !== fold(caller.username)) {
    requireRole(caller, 'administrator');
  }
  return { ...filter, user: filter.user && fold(filter.user), owner: ownerSeenBy(caller) };
}
