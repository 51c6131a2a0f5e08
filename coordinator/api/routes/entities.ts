export function addEntityRoutes(): void {
  // PLACEHOLDER
}
