// A 32-bit hash that is fed one number at a time, so that keys can share the work on a common prefix.
// Its results are stored in sites' indexes: changing it changes the index format.

export function startHash(salt: number): number {
  return hashNumber(0x811c9dc5, salt);
}

export function hashNumber(hash: number, number: number): number {
  const mixed = Math.imul(hash ^ number, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** A signed 32-bit integer, as Postgres stores one. */
export function finishHash(hash: number): number {
  const mixed = Math.imul(hash, 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}

/** The key of the value itself. */
export function exactKey(salt: number, value: string): number {
  let hash = startHash(salt);
  for (let index = 0; index < value.length; index++) {
    const codePoint = value.codePointAt(index) ?? 0;
    hash = hashNumber(hash, codePoint);
    if (codePoint > 0xffff) {
      index++;
    }
  }
  return finishHash(hash);
}
