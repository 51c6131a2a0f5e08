import type { Actor } from '../../api/schemas/shapes.js';
import type { Service } from '../../service/service.js';

/** A merge that has yet to be made. */
export interface ProposedMerge {
  readonly kind: 'manual' | 'automatic';
  readonly by: Actor & { readonly role: string };
  readonly rule: string | null;
  readonly purpose: string;
  readonly note: string;
  /** The ids of the entities that it would join. */
  readonly entities: readonly string[];
  /** The entity that it would make, as filters see one. */
  readonly document: Readonly<Record<string, unknown>>;
}

/** Throws a `refused` error, with the reason for the user, if a hook refuses. Says whether there was any to ask. */
export function vetMerge(service: Service, merge: ProposedMerge): Promise<boolean> {
  return Promise.resolve(false); // PLACEHOLDER
}
