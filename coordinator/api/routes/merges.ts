export function addMergeRoutes(): void {
  // PLACEHOLDER
}
