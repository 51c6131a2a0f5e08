import { type Content, type Markup, markup } from './markup.js';

/** Places values across a drawing in percent, so that it fits any width while its text keeps its size. */
export class Scale {
  readonly least: number;
  readonly most: number;

  constructor(values: readonly number[]) {
    this.least = Math.min(...values);
    this.most = Math.max(...values);
  }

  /** From 0 at the least value to 1 at the most. */
  share(value: number): number {
    return (value - this.least) / (this.most - this.least || 1);
  }

  position(value: number): string {
    return percent(this.share(value));
  }

  width(from: number, to: number): string {
    return percent(Math.abs(this.share(to) - this.share(from)));
  }
}

/** A drawing that fills a table's cell. The figures that it shows are always in the cells beside it. */
export function track(...shapes: readonly Content[]): Markup {
  return markup`<svg class="track" aria-hidden="true">${shapes}</svg>`;
}

/** Without a `kind`, its colour says whether it rises or falls. */
export function bar(scale: Scale, from: number, to: number, kind = to < from ? 'against' : 'for'): Markup {
  const x = scale.position(Math.min(from, to));
  return markup`<rect class="${kind}" x="${x}" width="${scale.width(from, to)}" y="0.55em" height="0.85em"/>`;
}

export function rule(scale: Scale, value: number, kind: string): Markup {
  const x = scale.position(value);
  return markup`<line class="${kind}" x1="${x}" x2="${x}" y2="100%"/>`;
}

function percent(share: number): string {
  return `${(share * 100).toFixed(2)}%`;
}
