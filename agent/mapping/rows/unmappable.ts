/** Why a row yields no record. It is reported to the operator, so it never quotes a value. */
export class Unmappable extends Error {
  override readonly name = 'Unmappable';
}
