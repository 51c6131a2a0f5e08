import '../../parts/panel-list.css';
import './reviews.css';
import type { ReactElement } from 'react';
import { useSearchParams } from 'wouter';
import type { Review } from '../../../api/schemas/reviews.js';
import { useGet } from '../../api/queries.js';
import { Page } from '../../parts/page.js';
import { Loading } from '../../parts/states.js';
import { ReviewDesk } from './review-desk.js';

export function ReviewsPage(): ReactElement {
  const id = useSearchParams()[0].get('pair');
  const linked = useGet<Review>(`/v1/reviews/${encodeURIComponent(id ?? '')}`, { enabled: id !== null });
  if (id !== null && !linked.isFetchedAfterMount) {
    return (
      <Page title="Reviews">
        <Loading what="the pair" />
      </Page>
    );
  }
  return <ReviewDesk key={id} first={linked.data} firstError={linked.error} />;
}
