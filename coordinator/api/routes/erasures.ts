export function addErasureRoutes(): void {
  // PLACEHOLDER
}
