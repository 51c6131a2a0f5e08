// For `node --import`. It replaces constants as the built product is loaded, so that a limit needs no setting.
import { register } from 'node:module';
import process from 'node:process';
import { URL } from 'node:url';

let constants;

export function initialize(data) {
  constants = data;
}

export async function load(url, context, next) {
  const loaded = await next(url, context);
  const own = Object.entries(constants).find(([path]) => url.endsWith(`/dist/coordinator/${path}`));
  if (own === undefined) {
    return loaded;
  }
  let source = String(loaded.source);
  for (const [name, value] of Object.entries(own[1])) {
    const declaration = new RegExp(`(?<=const ${name} = ).*`);
    if (!declaration.test(source)) {
      throw new Error(`${url} has no constant ${name}.`);
    }
    source = source.replace(declaration, `${value};`);
  }
  return { ...loaded, source };
}

// Node loads this file again, on a thread of its own, to run the hooks.
if (new URL(import.meta.url).search === '') {
  register(`${import.meta.url}?hooks`, { data: JSON.parse(process.env.MATCHTREE_TEST_CONSTANTS) });
}
