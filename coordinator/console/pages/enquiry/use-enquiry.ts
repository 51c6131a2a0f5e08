import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { useLocation } from 'wouter';
import type { Enquiry, EnquiryEvent, EnquiryRequest } from '../../../api/schemas/enquiries.js';
import { refresh, useGet } from '../../api/queries.js';
import { ApiError, send } from '../../api/request.js';

const BROKEN = 'The connection to the coordinator broke before every site had answered.';

interface Streamed {
  readonly enquiry: Enquiry;
  /** Why its pending sites will not be heard from. */
  readonly broken: Error | null;
}

export interface EnquiryState {
  /** The enquiry at this address. */
  readonly enquiry: Enquiry | undefined;
  /** It was made on this page, rather than loaded. */
  readonly isOwnStream: boolean;
  readonly error: Error | null;
  /** Gets it as the coordinator has saved it. */
  readonly reload: () => void;
  readonly asking: UseMutationResult<void, Error, EnquiryRequest>;
}

/** A new enquiry comes from its stream, and takes over the address. Any other is loaded by its id. */
export function useEnquiry(id: string | undefined): EnquiryState {
  const [, navigate] = useLocation();
  const [streamed, setStreamed] = useState<Streamed>();
  const readings = useRef<AbortController[]>([]);
  useEffect(() => {
    const open = readings.current;
    return () => open.forEach((reading) => reading.abort());
  }, []);

  const asking = useMutation({
    async mutationFn(body: EnquiryRequest) {
      const reading = new AbortController();
      const { signal } = reading;
      readings.current.push(reading);
      const response = await send('POST', '/v1/enquiries', { body, accept: 'application/x-ndjson', signal });
      const events = eventsIn(response);
      const first = await events.next().catch(() => undefined);
      if (first?.done !== false || first.value.event !== 'started') {
        throw new ApiError(0, 'The connection to the coordinator broke. Ask again.');
      }
      // Only now, since an enquiry that is refused leaves the one before it in view.
      readings.current.splice(0, readings.current.indexOf(reading)).forEach((earlier) => earlier.abort());
      const { enquiry } = first.value;
      setStreamed({ enquiry, broken: null });
      navigate(`/enquiries/${enquiry.id}`);
      // Not awaited, so that a slow site does not keep the user from asking something else.
      void follow(enquiry, events, signal, setStreamed);
    },
  });

  const own = streamed?.enquiry.id === id ? streamed : undefined;
  const saved = useGet<Enquiry>(`/v1/enquiries/${id ?? ''}`, {
    enabled: id !== undefined && own === undefined,
    every: (last) => (last !== undefined && last.pending.length > 0 ? 1000 : false),
  });
  return {
    enquiry: own?.enquiry ?? saved.data,
    isOwnStream: own !== undefined,
    error: own === undefined ? saved.error : own.broken,
    reload() {
      void saved.refetch().then(({ isSuccess }) => {
        if (isSuccess) {
          setStreamed((last) => (last === own ? undefined : last));
        }
      });
    },
    asking,
  };
}

async function follow(
  started: Enquiry,
  events: AsyncIterable<EnquiryEvent>,
  signal: AbortSignal,
  show: (streamed: Streamed) => void,
): Promise<void> {
  let enquiry = started;
  let problem = BROKEN;
  try {
    for await (const event of events) {
      signal.throwIfAborted();
      if (event.event === 'answered') {
        const pending = enquiry.pending.filter((site) => site !== event.site);
        enquiry = { ...enquiry, pending, sites: [...enquiry.sites, ...event.results] };
        show({ enquiry, broken: null });
      } else if (event.event === 'failed') {
        problem = event.detail;
      }
    }
  } catch {
    // The sites that are still pending show it.
  }
  if (enquiry.pending.length > 0 && !signal.aborted) {
    show({ enquiry, broken: new Error(problem) });
  }
  if (enquiry.sites.some(({ matches }) => matches.some(({ review }) => review !== null))) {
    await refresh('/v1/reviews');
  }
}

async function* eventsIn({ body }: Response): AsyncGenerator<EnquiryEvent, void> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk = await reader?.read(); chunk?.done === false; chunk = await reader?.read()) {
    const lines = (unfinished + chunk.value).split('\n');
    unfinished = lines.pop() ?? '';
    yield* lines.map((line) => JSON.parse(line) as EnquiryEvent);
  }
}
