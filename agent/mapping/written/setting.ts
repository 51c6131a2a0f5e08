import { problemWithFilter } from '../../../core/filters/filter.js';
import type { YamlDocument, YamlPath } from '../../../core/runtime/files/yaml-document.js';

/** A position in agent.yaml, at which problems can be reported. */
export class Setting {
  constructor(
    private readonly document: YamlDocument,
    private readonly path: YamlPath,
  ) {}

  /** For a problem that only the live table can show, when the document is gone. */
  get place(): string {
    return this.document.placeOf(this.path);
  }

  at(...steps: YamlPath): Setting {
    return new Setting(this.document, [...this.path, ...steps]);
  }

  report(problem: string): void {
    this.document.report(this.path, problem);
  }

  checkFilter(text: string | undefined): void {
    const problem = text === undefined ? undefined : problemWithFilter(text);
    if (problem !== undefined) {
      this.report(problem);
    }
  }
}
