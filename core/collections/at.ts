/** The item at an index that the program itself computed; a miss is a bug, and must not pass as a value. */
export function at<Item>(items: ArrayLike<Item>, index: number): Item {
  const item = items[index];
  if (item === undefined) {
    throw new RangeError(`Index ${index} is outside a list of ${items.length}.`);
  }
  return item;
}
