import Type from 'typebox';
import type { YamlDocument } from './yaml-document.js';

const Versioned = Type.Object({ version: Type.Integer() });

/** Comes before any other check, since a newer file's settings would be reported as mistakes. */
export function checkVersion(document: YamlDocument, known: number): void {
  const { version } = document.read(Versioned, []);
  if (version !== known) {
    const remedy = version > known ? 'Upgrade matchtree.' : `Write "version: ${known}".`;
    document.report(
      ['version'],
      `this release reads version ${known} of this file, not ${version}. ${remedy}`,
    );
    document.throwIfProblems();
  }
}
