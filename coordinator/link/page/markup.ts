/** What may be put into a template. `false` and `undefined` leave nothing, for parts that are optional. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

/** HTML that is safe to emit. Only the `markup` tag makes one, so no string can pass for it. */
class Markup {
  readonly #html: string;

  constructor(html: string) {
    this.#html = html;
  }

  toString(): string {
    return this.#html;
  }
}
export type { Markup };

/** Escapes every string that is put in. That is enough between tags and in a quoted attribute that is no URL. */
export function markup(template: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(template.map((part, index) => part + htmlOf(contents[index])).join(''));
}

function htmlOf(content: Content): string {
  if (content === undefined || content === false) {
    return '';
  }
  if (content instanceof Markup) {
    return content.toString();
  }
  if (typeof content === 'object') {
    return content.map(htmlOf).join('');
  }
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
