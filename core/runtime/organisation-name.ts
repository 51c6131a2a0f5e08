/** A name goes into certificates, file names, logs and terminals, and must be harmless in all of them. */
const NAME = /^[\p{L}\p{N}]([\p{L}\p{M}\p{N}._&'()-]| (?! |$)){0,59}$/u;

export const NAME_FORM =
  "Use up to 60 letters, digits, single spaces and . _ & ' ( ) -, beginning with a letter or digit.";

/** Whether a site or a partner may be called this. */
export function isOrganisationName(name: string): boolean {
  return NAME.test(name) && !/\p{Default_Ignorable_Code_Point}/u.test(name);
}

/** Names that a reader, or a file system, would take for one another. */
export function isSameName(left: string, right: string): boolean {
  return left.normalize('NFKC').toLowerCase() === right.normalize('NFKC').toLowerCase();
}
