export const PASSWORD = 'violet kettle on a raft';
export const NEW_PASSWORD = 'seven damp lighthouses';

/** So that a test can give each of its clients an address. */
export const BEHIND_PROXY = { proxies: ['127.0.0.1'] };

export function cookieJar() {
  const cookies = new Map<string, string>();
  return {
    cookies,
    header: () => [...cookies].map((pair) => pair.join('=')).join('; '),
    keep(headers: Headers) {
      for (const line of headers.getSetCookie()) {
        const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
        if (value === '') {
          cookies.delete(name);
        } else {
          cookies.set(name, value);
        }
      }
    },
  };
}

let visitors = 0;

/** A client that keeps its cookies and its CSRF token, as the console does. The address is only a header. */
export function visitor(coordinator, address = `192.0.2.${++visitors}`) {
  const jar = cookieJar();
  let csrfToken = '';

  async function request(method: string, path: string, sent?: unknown, headers = {}) {
    const usual = { cookie: jar.header(), 'x-csrf-token': csrfToken, 'x-forwarded-for': address };
    const response = await coordinator.stranger.request(method, path, sent, { ...usual, ...headers });
    jar.keep(response.headers);
    csrfToken = response.body.csrfToken ?? csrfToken;
    return response;
  }

  return {
    address,
    jar,
    request,
    logIn: (username: string, password = PASSWORD) =>
      request('POST', '/v1/auth/login', { username, password }),
    whoAmI: async () => (await request('GET', '/v1/auth/session')).body.user,
  };
}

/** A new user, with `token` as a client that sends their token, and the rest a visitor who has logged in. */
export async function loggedIn(coordinator, role = 'investigator') {
  const user = await coordinator.user(role, undefined, PASSWORD);
  const client = visitor(coordinator);
  await client.logIn(user.username);
  return { ...client, id: user.id, username: user.username, token: user };
}

export async function statusOf(response: Promise<{ status: number }>) {
  return (await response).status;
}

/** How many of the responses had each status. */
export async function tally(responses: Promise<{ status: number }>[]) {
  const counts = {};
  for (const { status } of await Promise.all(responses)) {
    counts[status] = (counts[status] ?? 0) + 1;
  }
  return counts;
}

export function times<Item>(count: number, make: (index: number) => Item) {
  return Array.from({ length: count }, (_, index) => make(index));
}
