import type { Problem } from '../../api/schemas/shapes.js';

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

export interface RequestOptions {
  readonly query?: Query;
  /** A Blob goes as it is, and anything else as JSON. */
  readonly body?: unknown;
  readonly accept?: string;
  readonly signal?: AbortSignal;
}

/** Its message is fit to show. The status is 0 if the coordinator could not be reached. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

let csrfToken: string | null = null;

export function setCsrfToken(token: string | null): void {
  csrfToken = token;
}

export function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return search === '' ? path : `${path}?${search}`;
}

/** Throws an `ApiError` unless the response is a success. */
export async function send(method: string, path: string, options: RequestOptions = {}): Promise<Response> {
  const { query, body, accept = 'application/json', signal } = options;
  const isBlob = body instanceof Blob;
  const response = await fetch(withQuery(path, query), {
    method,
    signal,
    headers: {
      accept,
      ...(csrfToken !== null && { 'x-csrf-token': csrfToken }),
      ...(body !== undefined && { 'content-type': isBlob ? 'application/octet-stream' : 'application/json' }),
    },
    body: isBlob || body === undefined ? body : JSON.stringify(body),
  }).catch((error: unknown) => {
    throw signal?.aborted === true
      ? error
      : new ApiError(0, 'The coordinator cannot be reached. Check your connection, and try again.');
  });
  if (!response.ok) {
    const problem = await readJson<Partial<Problem>>(response).catch(() => undefined);
    throw new ApiError(response.status, problem?.detail ?? `The coordinator answered ${response.status}.`);
  }
  return response;
}

export async function request<Result>(
  method: string,
  path: string,
  options?: RequestOptions,
): Promise<Result> {
  return readJson<Result>(await send(method, path, options));
}

/** The coordinator serves this very program, and holds its responses to the same schemas. */
async function readJson<Result>(response: Response): Promise<Result> {
  return (response.status === 204 ? null : await response.json()) as Result;
}
