/** Undefined is "undecided", as NULL is in SQL: `not` leaves it so, and a filter that ends undecided does not hold. */
export type Truth = boolean | undefined;

export function negate(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

export function holdsForSome<Item>(items: readonly Item[], judge: (item: Item) => Truth): Truth {
  let outcome: Truth = false;
  for (const item of items) {
    const truth = judge(item);
    if (truth === true) {
      return true;
    }
    if (truth === undefined) {
      outcome = undefined;
    }
  }
  return outcome;
}

export function holdsForAll<Item>(items: readonly Item[], judge: (item: Item) => Truth): Truth {
  return negate(holdsForSome(items, (item) => negate(judge(item))));
}
