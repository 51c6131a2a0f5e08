export function addExportRoutes(): void {
  // PLACEHOLDER
}
