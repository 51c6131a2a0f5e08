// The program of the thread that reads texts.
import { parentPort } from 'node:worker_threads';
import { findMentions } from './find-mentions.js';

export interface ThreadRequest {
  readonly texts: readonly string[];
  readonly phoneRegion: string | undefined;
}

parentPort?.on('message', ({ texts, phoneRegion }: ThreadRequest) => {
  parentPort?.postMessage(texts.map((text) => findMentions(text, phoneRegion)));
});
