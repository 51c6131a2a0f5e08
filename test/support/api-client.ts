import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';

/** Makes clients of a coordinator which hold every JSON response to its own OpenAPI document. */
export async function checkedClient(url: string) {
  const document = await (await fetch(`${url}/openapi.json`)).json();
  const ajv = addFormats(new Ajv({ strict: false })).addSchema(document, 'api');
  const escape = (step) => encodeURIComponent(String(step).replaceAll('/', '~1'));

  function check(method, path, status, type, body) {
    const [route] = Object.keys(document.paths)
      .filter((one) => new RegExp(`^${one.replace(/\{\w+\}/g, '[^/]+')}$`).test(path.split('?')[0]))
      .filter((one) => method in document.paths[one])
      .sort((left, right) => left.split('{').length - right.split('{').length);
    const key = type === 'application/problem+json' ? 'default' : status;
    const steps = route
      ? ['paths', route, method, 'responses', key, 'content', type, 'schema']
      : ['components', 'schemas', 'Problem'];
    const validate = ajv.getSchema(`api#/${steps.map(escape).join('/')}`);
    expect(validate, `${method} ${path} gave ${status} ${type}, which is not documented`).toBeDefined();
    expect(validate(body), `${method} ${path}: ${ajv.errorsText(validate.errors)}`).toBe(true);
  }

  return (usualHeaders: Record<string, string>) => {
    /** A body that is not text or bytes goes as JSON. The response's is parsed if it is JSON. */
    async function request(method: string, path: string, sent?: unknown, headers = {}) {
      const isJson = sent !== undefined && typeof sent !== 'string' && !(sent instanceof Uint8Array);
      const response = await fetch(url + path, {
        method,
        redirect: 'manual',
        headers: { ...(isJson && { 'content-type': 'application/json' }), ...usualHeaders, ...headers },
        body: isJson ? JSON.stringify(sent) : sent,
      });
      const type = response.headers.get('content-type')?.split(';')[0] ?? '';
      const text = await response.text();
      const body = /^application\/(problem\+)?json$/.test(type) ? JSON.parse(text) : text;
      if (body !== text && path !== '/openapi.json') {
        check(method.toLowerCase(), path, response.status, type, body);
      }
      return { status: response.status, headers: response.headers, body };
    }

    /** These give the body, and fail the test on an error. */
    const succeeding =
      (method: string) =>
      async (path: string, sent?: unknown, headers = {}) => {
        const { status, body } = await request(method, path, sent, headers);
        expect(status, `${method} ${path}: ${JSON.stringify(body)}`).toBeLessThan(300);
        return body;
      };
    return {
      request,
      get: succeeding('GET'),
      post: succeeding('POST'),
      put: succeeding('PUT'),
      patch: succeeding('PATCH'),
      delete: succeeding('DELETE'),
    };
  };
}
