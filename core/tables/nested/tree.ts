/**
 * JSON, XML and Parquet as one kind of thing: named nodes, which hold a value, other nodes or both. The items
 * of a list are nodes of the same name. A node at the top, or in a list within a list, has the name ''.
 */
export interface TreeVisitor {
  /** `isListed` says that the format itself marks the node as an item of a list. */
  open(name: string, line: number, isListed: boolean): void;
  /** The value is '' for null, and undefined for a node that only holds others. */
  close(value?: string): void;
  /** Once this is true, the rest of the file need not be read. */
  readonly isSatisfied?: boolean;
}

/** Reads a file from its start. */
export type TreeWalk = (visitor: TreeVisitor) => Promise<void>;

export function joinPath(parent: string, name: string): string {
  return parent === '' || name === '' ? parent + name : `${parent}.${name}`;
}
