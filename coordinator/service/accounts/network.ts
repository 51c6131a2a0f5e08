import { isIPv6 } from 'node:net';

const GROUPS = 8;
const NETWORK_GROUPS = 4;

/** What counts as one client: an IPv4 address, or an IPv6 /64, since one machine may use any address in that. */
export function networkOf(client: string): string {
  // Some proxies add the client's port, which changes with each connection.
  const address = client.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2').replace(/%.*/, '');
  if (!isIPv6(address)) {
    return address;
  }
  const canonical = new URL(`http://[${address}]`).hostname.slice(1, -1);
  const [head = [], tail = []] = canonical.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(GROUPS - head.length - tail.length).fill('0'), ...tail];
  if (groups.join(':').startsWith('0:0:0:0:0:ffff:')) {
    const mapped = groups.slice(-2).map((group) => parseInt(group, 16));
    return mapped.flatMap((pair) => [pair >> 8, pair & 0xff]).join('.');
  }
  return `${groups.slice(0, NETWORK_GROUPS).join(':')}::/64`;
}
