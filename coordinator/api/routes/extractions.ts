export function addExtractionRoutes(): void {
  // PLACEHOLDER
}
