import { noUsage } from '../policy/spending.js';
import type { Disclosed, FollowedRelation } from './entry.js';

/** Gathers what the steps of one response disclose, while they are taken. */
export class Activity {
  readonly used = noUsage();
  readonly compared = new Set<string>();
  readonly read: NonNullable<Disclosed['read']>[number][] = [];
  readonly withheld: string[] = [];
  readonly foundById: string[] = [];
  readonly recalled: string[] = [];
  readonly followed: FollowedRelation[] = [];
  /** See `RevealedNotes`. */
  readonly notes: Buffer[] = [];
  private readonly steps: Record<string, number> = {};
  private readonly revealed = new Map<string, { attributes: readonly string[]; ids: string[] }>();

  addStep(kind: string): void {
    this.steps[kind] = (this.steps[kind] ?? 0) + 1;
  }

  addRevealed(id: string, attributes: readonly string[]): void {
    const key = attributes.join('\n');
    const alike = this.revealed.get(key) ?? { attributes, ids: [] };
    this.revealed.set(key, alike);
    alike.ids.push(id);
  }

  disclosed(): Disclosed {
    return {
      steps: this.steps,
      used: this.used,
      ...(this.compared.size > 0 && { compared: [...this.compared] }),
      ...(this.read.length > 0 && { read: this.read }),
      ...(this.revealed.size > 0 && { revealed: [...this.revealed.values()] }),
      ...(this.foundById.length > 0 && { foundById: this.foundById }),
      ...(this.recalled.length > 0 && { recalled: this.recalled }),
      ...(this.followed.length > 0 && { followed: this.followed }),
      ...(this.withheld.length > 0 && { withheld: this.withheld }),
    };
  }

  /** For a response that was refused. Nothing left, but trying still counts, since a refusal tells something too. */
  attempted(): Disclosed {
    const { enquiries, predicates } = this.used;
    return { steps: { ...this.steps }, used: { ...noUsage(), enquiries, predicates } };
  }
}
