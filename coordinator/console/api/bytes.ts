export function totalOf({ sent, received }: { readonly sent: number; readonly received: number }): number {
  return sent + received;
}
