const ROOT = new URL('../../../', import.meta.url).href;

/**
 * The program of a thread or a child process, by its `path` from the module whose URL is `from`. Node cannot run
 * TypeScript, so from the source tree it is the built one.
 */
export function builtProgram(path: string, from: string): URL {
  const program = new URL(path, from);
  return from.endsWith('.ts') ? new URL(`dist/${program.href.slice(ROOT.length)}`, ROOT) : program;
}
