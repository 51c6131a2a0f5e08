import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with much memory, V8 lets a heap grow to four times what is live before it collects. Our
 * processes stream, so nearly all of that would be garbage. For a program's entry point to call.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=80');
}
