import { MAX_ROW_CHARACTERS } from '../limits.js';

/** Gathers a cell's value, which may come in several runs. A formula and a guide to pronunciation are no part of it. */
export class RichText {
  private text = '';
  private isInValue = false;
  private isInGuide = false;

  open(element: string): void {
    this.isInGuide ||= element === 'rPh';
    this.isInValue = !this.isInGuide && (element === 't' || element === 'v');
  }

  add(text: string): void {
    // Beyond this, the row that uses the text is refused.
    if (this.isInValue && this.text.length <= 2 * MAX_ROW_CHARACTERS) {
      this.text += text;
    }
  }

  close(element: string): void {
    this.isInGuide &&= element !== 'rPh';
    this.isInValue = false;
  }

  take(): string {
    // Excel writes characters that XML forbids, and carriage returns, as _x000D_.
    const text = this.text.replace(/_x([\da-f]{4})_/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
    this.text = '';
    return text.trim();
  }
}
