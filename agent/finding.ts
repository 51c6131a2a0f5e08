/** One line of `agent check`. */
export interface Finding {
  /** What was looked at, such as `database` or `dataset "people"`. */
  readonly subject: string;
  /** A problem stops the agent from serving. A warning does not, but deserves a decision. */
  readonly level: 'ok' | 'warning' | 'problem';
  readonly text: string;
  readonly remedy?: string;
}
