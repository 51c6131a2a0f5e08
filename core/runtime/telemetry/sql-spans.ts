import { SpanKind } from '@opentelemetry/api';
import pg from 'pg';
import { systemCodeOf } from '../errors.js';
import { currentTraceId, markFailed, startSpan } from './spans.js';

/**
 * Gives a span to each statement that is sent as part of a trace; background work has none. A span holds the
 * statement's first keyword and its prepared name. Its text and parameters are left out, since they can hold values.
 */
export function traceStatements(sender: Pick<pg.ClientBase, 'query'>): void {
  sender.query = new Proxy(sender.query.bind(sender), {
    apply(query, _, parameters: unknown[]): unknown {
      const outcome: unknown = Reflect.apply(query, undefined, parameters);
      if (currentTraceId() !== undefined) {
        follow(parameters[0], outcome);
      }
      return outcome;
    },
  });
}

function follow(statement: unknown, outcome: unknown): void {
  // A pool passes its own statements on with a callback, and those have the pool's span already.
  if (!(outcome instanceof Promise || outcome instanceof pg.Query)) {
    return;
  }
  const text = typeof statement === 'string' ? statement : textAt(statement, 'text');
  const operation = /^[\s(]*([A-Z]+)\b/.exec(text ?? '')?.[1] ?? 'SQL';
  const span = startSpan(operation, {
    kind: SpanKind.CLIENT,
    attributes: {
      'db.system.name': 'postgresql',
      'db.operation.name': operation,
      'matchtree.statement': textAt(statement, 'name'),
    },
  });
  const succeed = (): void => span.end();
  const fail = (error: unknown): void => {
    markFailed(span, systemCodeOf(error));
    span.end();
  };
  if (outcome instanceof Promise) {
    outcome.then(succeed, fail);
  } else {
    outcome.once('end', succeed).once('error', fail);
  }
}

function textAt(holder: unknown, key: string): string | undefined {
  const value: unknown = typeof holder === 'object' && holder !== null ? Reflect.get(holder, key) : undefined;
  return typeof value === 'string' ? value : undefined;
}
