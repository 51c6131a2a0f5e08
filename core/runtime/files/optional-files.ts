import { withOutputFile } from './output-file.js';

export type Write = (text: string) => Promise<void>;

/** As `withOutputFile`, for several files. A file that has no path gets no writer. */
export function withOptionalFiles<Result>(
  paths: readonly (string | undefined)[],
  use: (writers: readonly (Write | undefined)[]) => Promise<Result>,
): Promise<Result> {
  const [path, ...others] = paths;
  const goOn = (write?: Write): Promise<Result> =>
    withOptionalFiles(others, (writers) => use([write, ...writers]));
  if (paths.length === 0) {
    return use([]);
  }
  return path === undefined ? goOn() : withOutputFile(path, goOn);
}
