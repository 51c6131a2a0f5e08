export function addWatchRoutes(): void {
  // PLACEHOLDER
}
