import { assertColumnCount } from '../limits.js';
import { joinPath, type TreeVisitor } from './tree.js';

/** All the nodes at one path. */
interface Place {
  readonly path: string;
  readonly children: Map<string, Place>;
  count: number;
  isList: boolean;
  /** The parent's count when a node was last seen here. Seeing it again means two nodes in one parent. */
  lastParentCount: number;
}

export interface RecordList {
  readonly path: string;
  readonly count: number;
}

/** Finds where in a tree the records may be. */
export class ListSurvey implements TreeVisitor {
  private readonly top = newPlace('');
  private readonly openPlaces: Place[] = [];
  private placeCount = 0;

  constructor(private readonly path: string) {}

  /** A list at the very top leaves no choice. */
  get isSatisfied(): boolean {
    return this.top.children.get('')?.isList ?? false;
  }

  open(name: string, line: number, isListed: boolean): void {
    const parent = this.openPlaces.at(-1) ?? this.top;
    let place = parent.children.get(name);
    if (place === undefined) {
      place = newPlace(joinPath(parent.path, name));
      parent.children.set(name, place);
      this.placeCount += Number(parent.children.size > 1);
      assertColumnCount(this.path, line, this.placeCount);
    }

    place.isList ||= isListed || place.lastParentCount === parent.count || isPluralOf(parent.path, name);
    place.lastParentCount = parent.count;
    place.count += 1;
    this.openPlaces.push(place);
  }

  close(): void {
    this.openPlaces.pop();
  }

  /** The lists of nodes with fields, but for those within another such list. */
  lists(): RecordList[] {
    return this.isSatisfied ? [{ path: '', count: this.top.count }] : outermostLists(this.top);
  }

  /** In a tree without lists, the outermost node that is more than a wrapper. */
  loneRecord(): string | undefined {
    let place = this.top;
    for (;;) {
      const children = [...place.children.values()];
      const [only] = children;
      if (children.some((child) => child.children.size === 0 && !child.isList)) {
        return place === this.top ? undefined : place.path;
      }
      if (only === undefined || children.length > 1) {
        return undefined;
      }
      place = only;
    }
  }
}

function newPlace(path: string): Place {
  return { path, children: new Map(), count: 0, isList: false, lastParentCount: -1 };
}

/** XML does not mark lists, so only the names show that `<films>` with a single `<film>` is one. */
function isPluralOf(parentPath: string, name: string): boolean {
  return parentPath === `${name}s`;
}

function outermostLists(place: Place): RecordList[] {
  if (place.isList && place.children.size > 0) {
    return [place];
  }
  return [...place.children.values()].flatMap(outermostLists);
}
