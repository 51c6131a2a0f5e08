export function addSettingsRoutes(): void {
  // PLACEHOLDER
}
