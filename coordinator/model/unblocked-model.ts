import type { EntityType } from '../../core/values/entity-type.js';
import type { Comparison, LevelCondition } from './comparison.js';
import type { Matcher } from './matcher.js';

/** What each kind of definition makes. A blocker is added to it afterwards. */
export interface UnblockedModel {
  readonly entity: EntityType;
  readonly comparisons: readonly Comparison<LevelCondition>[];
  readonly matcher: Matcher;
  /** If it compares the joined attribute: the attributes that make it up. */
  readonly joined?: readonly string[] | undefined;
}
