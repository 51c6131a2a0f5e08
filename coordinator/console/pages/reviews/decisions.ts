import { useRef, useState } from 'react';
import type { Review, ReviewChange, Verdict } from '../../../api/schemas/reviews.js';
import { noticeLogout, refresh } from '../../api/queries.js';
import { ApiError, request } from '../../api/request.js';

export interface Decision {
  readonly before: Review;
  readonly verdict: Verdict;
}

export interface Setback {
  /** As it stands, without the decision. */
  readonly review: Review;
  readonly message: string;
}

export interface Decisions {
  /** Reviews as this page has left them, which the lists that it fetched may not know yet. */
  readonly changed: ReadonlyMap<string, Review>;
  readonly last: Decision | undefined;
  readonly setbacks: readonly Setback[];
  readonly decide: (review: Review, verdict: Verdict, note: string) => void;
  readonly undo: () => void;
  readonly dismiss: (id: string) => void;
}

/** A decision shows at once and is saved in the background, in order. One that fails is taken back. */
export function useDecisions(): Decisions {
  const [changed, setChanged] = useState<ReadonlyMap<string, Review>>(new Map());
  const [history, setHistory] = useState<readonly Decision[]>([]);
  const [setbacks, setSetbacks] = useState<readonly Setback[]>([]);
  const saving = useRef(Promise.resolve());
  /** For each review, its changes that have yet to be saved. */
  const unsaved = useRef(new Map<string, ReviewChange[]>());

  const show = (review: Review): void => setChanged((old) => new Map(old).set(review.id, review));
  const dismiss = (id: string): void => setSetbacks((old) => old.filter(({ review }) => review.id !== id));

  async function save(before: Review, change: ReviewChange): Promise<void> {
    const waiting = unsaved.current.get(before.id) ?? [];
    if (waiting[0] !== change) {
      return;
    }
    try {
      const saved = await request<Review>('PATCH', `/v1/reviews/${before.id}`, { body: change });
      waiting.shift();
      if (waiting.length === 0) {
        show(saved);
      }
    } catch (error) {
      noticeLogout(error);
      const setback = await setbackOf(before, error);
      // An undo that waits behind a refused decision would otherwise undo someone else's.
      unsaved.current.delete(before.id);
      show(setback.review);
      setHistory((old) => old.filter((decision) => decision.before.id !== before.id));
      setSetbacks((old) => [...old, setback]);
    }
    void refresh('/v1/reviews/counts');
  }

  function change(before: Review, verdict: Verdict, note: string): void {
    const body = { verdict, note, was: before.verdict };
    const waiting = unsaved.current.get(before.id) ?? [];
    waiting.push(body);
    unsaved.current.set(before.id, waiting);
    dismiss(before.id);
    show({ ...before, verdict, note, decidedBy: null, decidedAt: null });
    saving.current = saving.current.then(() => save(before, body));
  }

  const last = history.at(-1);
  return {
    changed,
    last,
    setbacks,
    dismiss,
    decide(before, verdict, note) {
      setHistory((old) => [...old, { before, verdict }]);
      change(before, verdict, note);
    },
    undo() {
      if (last !== undefined) {
        setHistory((old) => old.slice(0, -1));
        change({ ...last.before, verdict: last.verdict }, last.before.verdict, last.before.note);
      }
    },
  };
}

async function setbackOf(before: Review, error: unknown): Promise<Setback> {
  if (error instanceof ApiError && error.status === 409) {
    const review = await request<Review>('GET', `/v1/reviews/${before.id}`).catch(() => undefined);
    if (review !== undefined) {
      const deed = review.verdict === 'open' ? 'reopened' : review.verdict;
      return { review, message: `${review.decidedBy?.name ?? 'Someone else'} ${deed} it first.` };
    }
  }
  const cause = error instanceof Error ? error.message : '';
  return { review: before, message: `It is still ${before.verdict}. ${cause}` };
}
