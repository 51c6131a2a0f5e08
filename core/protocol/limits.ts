// What an agent accepts from one stream. Coordinators plan within these; docs/limits.md lists them.

/** gRPC's own default, which every implementation accepts. */
export const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;

/** Senders start a new message beyond this, and agents cut an answer short here, to stay well under the most. */
export const FULL_MESSAGE_BYTES = 1024 * 1024;

/** Every enquiry's predicates and candidates are kept until its stream ends. */
export const MAX_ENQUIRIES_PER_STREAM = 1024;

/** Each predicate may cost an index lookup. */
export const MAX_PREDICATES_PER_ENQUIRY = 2048;

/** Bounds the work for each row, and the depth of recursion. */
export const MAX_GATES = 1024;
export const MAX_EXPRESSION_CODES = 8192;

/** The rows of one Scan are held in memory for the fetches that follow it. */
export const MAX_SCAN_ROWS = 65_536;

/** Together with the longest value, this keeps one row's cell within a message. */
export const MAX_VALUES_PER_CELL = 64;

/** Follow gives all of a record's links in one result, or none. */
export const MAX_LINKS = 1024;

/** A purpose and an investigator's name are written in every audit entry of their stream. */
export const MAX_PURPOSE_LENGTH = 500;
