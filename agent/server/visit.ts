import { randomBytes } from 'node:crypto';
import { MatchtreeError } from '../../core/runtime/errors.js';
import { annotateSpan } from '../../core/runtime/telemetry/spans.js';
import { describeFault } from '../../core/runtime/postgres.js';
import type { Activity } from '../audit/activity.js';
import type { AuditEntry } from '../audit/entry.js';
import { type Caller, callerWith, partnerFor } from '../policy/caller.js';
import type { Partner } from '../policy/policy.js';
import type { Site } from './site.js';
import { refusalFor } from './status.js';
import type { StreamSummary } from './stream-summary.js';

const REFERENCE_BYTES = 8;

/** One call, from admission to its last audit entry. Nothing may be sent that has not been through `account`. */
export class Visit {
  readonly reference = randomBytes(REFERENCE_BYTES);
  /** What the call is about, once it has said so. */
  subject: Pick<AuditEntry, 'dataset' | 'purpose' | 'investigator' | 'standing'> = {};
  /** The work whose response has not been accounted for yet. */
  pending: Activity | undefined;
  private caller: Caller | undefined;
  private partner: Partner | undefined;
  /** Known for a revoked or expired partner too. */
  private name: string | undefined;
  private readonly started = performance.now();
  private readonly total = { received: 0, sent: 0 };
  private unaccountedBytes = 0;
  private enquiries = 0;

  constructor(
    readonly site: Site,
    private readonly call: AuditEntry['call'],
    private readonly certificate: Buffer | undefined,
  ) {}

  /** The caller as a partner, by the policy of this moment. */
  admit(): Partner {
    this.caller ??= callerWith(this.certificate);
    const { key } = this.caller;
    const { policy } = this.site.settings.current();
    this.name ??= [...policy.partners, ...(policy.revoked ?? [])].find(({ keys }) =>
      keys.includes(key),
    )?.name;
    this.partner = partnerFor(policy, this.caller);
    this.name = this.partner.name;
    return this.partner;
  }

  received(bytes: number): void {
    this.unaccountedBytes += bytes;
    this.total.received += bytes;
  }

  /** Charges a response to the partner's budgets, and makes its audit entry durable. Throws if it may not leave. */
  async account(sent: number): Promise<void> {
    await this.site.audit.append(
      { ...this.entryFor(sent), ...this.pending?.disclosed() },
      this.partner?.budgets,
      this.pending?.notes,
    );
    this.enquiries += this.pending?.used.enquiries ?? 0;
    this.total.sent += sent;
    this.unaccountedBytes = 0;
    this.pending = undefined;
  }

  /** Does the call's work. If that fails, this gives what the caller may be told, once it is in the audit log. */
  async run(work: () => Promise<void>): Promise<MatchtreeError | undefined> {
    let refusal: MatchtreeError | undefined;
    try {
      await work();
    } catch (error) {
      if (!(error instanceof MatchtreeError)) {
        this.site.log(`An enquiry failed: ${describeFault(error)}`);
      }
      refusal = await this.auditRefusal(refusalFor(error));
    }
    annotateSpan(
      { 'matchtree.partner': this.partner?.name, 'matchtree.reference': this.reference.toString('hex') },
      refusal?.code,
    );
    this.site.onStream?.(this.summary(refusal?.code ?? 'answered'));
    return refusal;
  }

  private async auditRefusal(refusal: MatchtreeError): Promise<MatchtreeError> {
    const refused = { code: refusal.code, message: refusal.message };
    try {
      await this.site.audit.append({ ...this.entryFor(0), ...this.pending?.attempted(), refused });
      return refusal;
    } catch (error) {
      return refusalFor(error);
    }
  }

  private entryFor(sent: number): AuditEntry {
    return {
      at: new Date().toISOString(),
      reference: this.reference.toString('hex'),
      call: this.call,
      partner: this.name,
      key: this.caller?.key,
      ...this.subject,
      bytes: { received: this.unaccountedBytes, sent },
    };
  }

  private summary(outcome: StreamSummary['outcome']): StreamSummary {
    return {
      call: this.call,
      partner: this.name,
      dataset: this.subject.dataset,
      reference: this.reference.toString('hex'),
      enquiries: this.enquiries,
      bytes: this.total,
      seconds: (performance.now() - this.started) / 1000,
      outcome,
    };
  }
}
