import type { AuditedCall } from '../../agent/audit/calls.js';
import { plural } from '../../core/format/numbers.js';
import { indent } from './table.js';

/** A list of ids is cut short after this many. `--json` has them all. */
const MOST_IDS = 10;

export function formatAuditedCall(call: AuditedCall): string[] {
  const { at, reference, partner, key, dataset, purpose, investigator, refused, bytes } = call;
  const who = partner ?? `an unknown caller (${key ?? 'no certificate'})`;
  const asked = `${plural(call.enquiries, 'enquiry', 'enquiries')}${dataset === undefined ? '' : ` to ${dataset}`}`;
  const steps = Object.entries(call.steps).map(([kind, count]) => `${count} ${kind}`);
  const seen = Object.entries(call.seen).map(([sighting, own]) => {
    const { ids = [], attributes = [] } = own ?? {};
    const more = ids.length > MOST_IDS ? ` and ${ids.length - MOST_IDS} more` : '';
    const records =
      ids.length === 0 ? 'too many rows to list' : `${ids.slice(0, MOST_IDS).map(quoted).join(', ')}${more}`;
    return `${sighting}: ${records}${attributes.length > 0 ? ` (${attributes.join(', ')})` : ''}`;
  });
  const details = [
    purpose !== undefined && `by ${quoted(investigator ?? '')}, for ${quoted(purpose)}`,
    call.standing === true && 'standing: it repeats by itself',
    steps.length > 0 && `steps: ${steps.join(', ')}`,
    call.compared.length > 0 &&
      `compared: ${call.compared.join(', ')}; ${plural(call.answers, 'answer')} about ${plural(call.candidates, 'candidate')}`,
    ...seen,
    refused !== undefined && `REFUSED: ${refused.message}`,
  ];
  return [
    `${at}  ${reference}  ${who}: ${call.call === 'describe' ? 'describe' : asked}; ${bytes.received} B in, ${bytes.sent} B out`,
    ...indent(details.filter((line) => line !== false)),
  ];
}

/** A caller's words cannot then forge a line of the listing, or control the terminal. */
function quoted(text: string): string {
  return JSON.stringify(text).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, '\ufffd');
}
