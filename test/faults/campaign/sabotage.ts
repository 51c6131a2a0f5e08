import { expect } from 'vitest';
import { checkAudit, checkIndex, checkReceipts, checkWrites } from './checks.js';
import { liveIndex } from './fresh-index.js';
import { personOf } from './people.js';
import type { Rig } from './rig.js';

/** Does damage that each check must notice, and gives how many kinds. The rig is of no use afterwards. */
export async function sabotage(rig: Rig) {
  const { site, coordinator, investigator, people } = rig;
  const { records, dictionary } = await liveIndex(site.pool);
  const last = people.steady.at(-1);
  const damage = [
    [
      site,
      `UPDATE ${dictionary} SET rows = 2 WHERE value = '${last.surname}'`,
      checkIndex,
      'The index differs',
    ],
    [
      site,
      `UPDATE ${records} SET keys = '{}' WHERE source_key = '${last.id}'`,
      () => investigator.enquire({ values: personOf(last) }),
      'The answer is right for no state',
    ],
    [site, 'DELETE FROM writes WHERE number = 1', checkWrites, 'A write was lost'],
    // A log that is put back to an earlier state still verifies.
    [
      site,
      `DELETE FROM matchtree.audit; UPDATE matchtree.audit_end SET number = 0, hash = '', seal = ''`,
      checkAudit,
      'A disclosure is not in the audit log',
    ],
    [site, `INSERT INTO matchtree.audit VALUES (1, '{}', 'forged')`, checkAudit, 'The audit chain is broken'],
    [
      coordinator,
      'DELETE FROM coordinator.job_results WHERE number = 2',
      checkReceipts,
      "A job's result was lost",
    ],
    [coordinator, 'UPDATE coordinator.merge_sources SET holds = false', checkReceipts, 'A merge was lost'],
    [coordinator, 'DELETE FROM coordinator.answers', checkReceipts, 'An answer was lost'],
  ];
  for (const [{ pool }, statement, check, words] of damage) {
    await pool.query(statement);
    await expect(check(rig), statement).rejects.toThrow(words);
  }
  return damage.length;
}
