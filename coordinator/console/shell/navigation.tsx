import type { ReactElement } from 'react';
import { Link, useLocation } from 'wouter';
import type { User } from '../../api/schemas/accounts.js';
import type { ReviewCounts } from '../../api/schemas/reviews.js';
import type { Page } from '../../api/schemas/shapes.js';
import type { HitCounts } from '../../api/schemas/watches.js';
import { useGet } from '../api/queries.js';
import { hasRole, useUser } from '../api/session.js';
import { ENQUIRY_PATH } from './routes.js';

const MOST_COUNTED = 99;
const HITS_EVERY_MS = 15_000;
const every = (): number => 60_000;

export function Navigation(): ReactElement {
  const user = useUser();
  const isAdministrator = hasRole(user, 'administrator');
  const reviews = useGet<ReviewCounts>('/v1/reviews/counts', { every, enabled: hasRole(user, 'reviewer') });
  const hits = useGet<HitCounts>('/v1/hits/counts', { every: () => HITS_EVERY_MS });
  const pending = useGet<Page<User>>('/v1/users', {
    query: { status: 'pending', limit: MOST_COUNTED + 1 },
    every,
    enabled: isAdministrator,
  });
  return (
    <nav aria-label="Main">
      <Place href="/" name="Enquire" />
      <Place href="/text" name="Text" />
      <Place href="/history" name="History" />
      <Place href="/jobs" name="Jobs" />
      <Place href="/reviews" name="Reviews" count={reviews.data?.open} counted="open" />
      <Place href="/entities" name="Entities" />
      <Place href="/watches" name="Watches" count={hits.data?.unseen} counted="unseen" />
      <Place href="/sites" name="Sites" />
      <Place href="/ledger" name="Ledger" />
      <Place href="/models" name="Models" />
      {isAdministrator && (
        <Place href="/users" name="Users" count={pending.data?.items.length} counted="pending" />
      )}
      {isAdministrator && <Place href="/settings" name="Settings" />}
    </nav>
  );
}

interface PlaceProps {
  readonly href: string;
  readonly name: string;
  readonly count?: number | undefined;
  readonly counted?: string;
}

function Place({ href, name, count = 0, counted }: PlaceProps): ReactElement {
  const [path] = useLocation();
  const isCurrent = href === '/' ? ENQUIRY_PATH.test(path) : `${path}/`.startsWith(`${href}/`);
  return (
    <Link href={href} aria-current={isCurrent ? 'page' : undefined}>
      {name}
      {count > 0 && (
        <span className="badge">
          {count > MOST_COUNTED ? `${MOST_COUNTED}+` : count}
          <span className="unseen"> {counted}</span>
        </span>
      )}
    </Link>
  );
}
