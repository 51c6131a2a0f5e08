export function addHookRoutes(): void {
  // PLACEHOLDER
}
