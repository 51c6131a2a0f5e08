import { expect, it } from 'vitest';
import { statusOf } from '../../../agent/server/status.js';
import { siteError } from '../../../coordinator/federation/client/site-error.js';
import { MatchtreeError } from '../../../core/runtime/errors.js';

const sent = (per) => statusOf(new MatchtreeError('limit', 'One enquiry a minute, or a day.', { per }));

it('tells a coordinator what a limit is counted over, whatever the words', () => {
  const spans = ['enquiry', 'minute', 'day', undefined];
  expect(spans.map((per) => siteError(sent(per)).per)).toEqual(spans);
  expect(siteError(sent('week'))).toMatchObject({ code: 'limit', per: undefined });
});
