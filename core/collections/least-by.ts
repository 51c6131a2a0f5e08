/** The first of the items with the least measure; undefined if there are none. */
export function leastBy<Item>(items: Iterable<Item>, measureOf: (item: Item) => number): Item | undefined {
  let least: Item | undefined;
  let leastMeasure = Infinity;
  for (const item of items) {
    const measure = measureOf(item);
    if (least === undefined || measure < leastMeasure) {
      least = item;
      leastMeasure = measure;
    }
  }
  return least;
}
