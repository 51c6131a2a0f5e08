import { useEffect, useState } from 'react';
import type { Draft } from '../../api/schemas/extractions.js';

type Handed = Pick<Draft, 'entity' | 'values'>;

// In memory, since an address or the history's state would keep the values after a logout.
let handed: Handed | undefined;

/** Fills the enquiry form, if the caller goes there next. */
export function handDraft(draft: Handed): void {
  handed = draft;
}

/** What was handed over before this page opened. No later page gets it. */
export function useHandedDraft(): Handed | undefined {
  const [draft] = useState(handed);
  useEffect(() => {
    handed = undefined;
  }, []);
  return draft;
}
