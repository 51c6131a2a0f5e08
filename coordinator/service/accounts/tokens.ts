import { type Database, onlyRow } from '../../../core/runtime/postgres.js';
import type { NewToken, Token, TokenRequest } from '../../api/schemas/accounts.js';
import type { Page, PageQuery } from '../../api/schemas/shapes.js';
import { pageOf, pagingOf } from '../../store/paging.js';
import { digestOf, newSecret } from './secrets.js';

/** So that a person or a scanner knows a leaked token for what it is. */
const PREFIX = 'matchtree_';

interface TokenRow {
  readonly id: string;
  readonly number: string;
  readonly name: string;
  readonly created_at: Date;
  readonly expires_at: Date | null;
  readonly last_used: Date | null;
}

export async function createToken(
  database: Database,
  owner: string,
  { name, days }: TokenRequest,
): Promise<NewToken> {
  const secret = PREFIX + newSecret();
  const row = await onlyRow<TokenRow>(
    database,
    `INSERT INTO coordinator.tokens (owner, name, digest, expires_at)
     VALUES ($1, $2, $3, now() + make_interval(days => $4)) RETURNING *`,
    [owner, name, digestOf(secret), days],
  );
  return { ...tokenOf(row), secret };
}

/** Newest first. Expired ones stay, so that their owner can see why a script stopped. */
export async function listTokens(database: Database, owner: string, query: PageQuery): Promise<Page<Token>> {
  const paging = pagingOf(query);
  const { rows } = await database.query<TokenRow>(
    `SELECT * FROM coordinator.tokens WHERE owner = $1 AND ($2::bigint IS NULL OR number < $2)
     ORDER BY number DESC LIMIT $3`,
    [owner, paging.after, paging.limit],
  );
  return pageOf(rows, paging, tokenOf);
}

/** Undefined if the user has no such token. */
export async function revokeToken(database: Database, owner: string, id: string): Promise<Token | undefined> {
  const { rows } = await database.query<TokenRow>(
    'DELETE FROM coordinator.tokens WHERE owner = $1 AND id = $2 RETURNING *',
    [owner, id],
  );
  return rows.map(tokenOf)[0];
}

function tokenOf(row: TokenRow): Token {
  return {
    id: row.id,
    name: row.name,
    createdAt: row.created_at.toISOString(),
    expiresAt: row.expires_at?.toISOString() ?? null,
    lastUsedAt: row.last_used?.toISOString() ?? null,
  };
}
