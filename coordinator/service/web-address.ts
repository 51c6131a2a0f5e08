export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host);
}

/** Why the coordinator may not send anything to this URL, if it may not. It does not quote the URL. */
export function problemWithReceiver(text: string): string | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol)) {
    return 'it is not a web address. Write one such as https://example.org/matchtree.';
  }
  if (url.protocol === 'http:' && !isLoopback(url.hostname)) {
    return 'over http, what is sent would cross the network in the clear. Use https.';
  }
  if (url.username !== '' || url.password !== '') {
    return 'it holds a name or a password, which would be shown with it. Leave them out.';
  }
  return undefined;
}
