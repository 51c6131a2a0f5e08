import { isIP } from 'node:net';

export interface Address {
  /** An IPv6 address is without its brackets. */
  readonly host: string;
  readonly port: number;
}

const HOST_AND_PORT = /^(?:\[(?<ipv6>[\da-f:.]+)\]|(?<name>\w([\w.-]{0,251}\w)?)):(?<port>\d{1,5})$/i;
const HIGHEST_PORT = 65_535;

/** gRPC takes these for the name of a resolver, and would dial something other than a host. */
const RESOLVERS = ['unix', 'dns', 'ipv4', 'ipv6'];

export const ADDRESS_FORM = 'Write HOST:PORT, such as agent.example.org:7443, 10.0.0.5:7443 or [::1]:7443.';

export function parseAddress(text: string): Address | undefined {
  const { ipv6, name, port } = HOST_AND_PORT.exec(text)?.groups ?? {};
  const host = (ipv6 ?? name)?.toLowerCase();
  if (host === undefined || Number(port) > HIGHEST_PORT || RESOLVERS.includes(host)) {
    return undefined;
  }
  const looksLikeIp = ipv6 !== undefined || /^[\d.]+$/.test(host);
  return looksLikeIp && isIP(host) === 0 ? undefined : { host, port: Number(port) };
}

/** "Every interface" and "any free port" are fine to listen on, but tell a caller nothing. */
export function isCallable({ host, port }: Address): boolean {
  return port !== 0 && !/^[0.:]+$/.test(host);
}
