export function addRelationRoutes(): void {
  // PLACEHOLDER
}
