import { at } from '../../../core/collections/at.js';
import { Access } from '../../../proto/generated/matchtree/v1/agent.js';
import type { SiteResult } from '../../api/schemas/enquiries.js';
import { TOO_LITTLE_EVIDENCE } from '../../enquiry/enquire.js';
import { comparedAttributes } from '../../model/model.js';
import { unanswered } from '../../store/enquiries.js';
import type { Asker } from '../../store/review-queue.js';
import type { VersionedOutcome } from './ask.js';
import { presentMatches } from './present-matches.js';
import { presentSteps } from './present-steps.js';
import { estimateFullTransfer } from './transfer-estimate.js';

/** The outcome of a single enquiry. `given` are the attributes for which it has a value. */
export function presentResult(outcome: VersionedOutcome, given: readonly string[], asker: Asker): SiteResult {
  const { site, bytes, ledger, milliseconds } = outcome;
  const spent = {
    ...unanswered(site, ''),
    dataset: outcome.dataset?.name ?? null,
    bytes,
    roundTrips: ledger.roundTrips,
    milliseconds: Number(milliseconds.toFixed(1)),
    disclosed: ledger.disclosed,
  };
  if (outcome.kind === 'not-asked') {
    return { ...spent, status: 'complete', reason: outcome.reason };
  }

  const { model, dataset } = outcome;
  const ofModel = model === undefined ? [] : comparedAttributes(model);
  const comparable = given.filter(
    (name) =>
      ofModel.includes(name) &&
      dataset?.attributes.some((one) => one.name === name && one.access !== Access.ACCESS_UNSPECIFIED),
  );
  const asked = {
    ...spent,
    model: model?.reference ?? null,
    // Values may have reached a site that then failed.
    compared: ledger.disclosed.enquiryValues > 0 ? comparable : [],
  };
  if (outcome.kind === 'failed') {
    return { ...asked, reason: outcome.failure.message };
  }

  const { tooLittleEvidence, reference, asOf, counts, path } = at(outcome.findings, 0);
  return {
    ...asked,
    status: 'complete',
    reason: tooLittleEvidence ? TOO_LITTLE_EVIDENCE : null,
    tooLittleEvidence,
    reference,
    asOf: asOf?.toJSON() ?? null,
    rows: counts.rows,
    notCompared: given.filter((name) => !comparable.includes(name)),
    matches: presentMatches(outcome, 0, asker),
    steps: presentSteps(ledger.exchanges ?? [], path, counts.rows),
    fullTransferBytes: estimateFullTransfer(outcome.model, outcome.dataset, counts),
  };
}
