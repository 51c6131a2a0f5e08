import Type, { type Static } from 'typebox';

/** The `operations:` key of agent.yaml. It is read once, at the start. */
export const WrittenOperations = Type.Object(
  {
    /** HOST:PORT for health, readiness and metrics. Without it there is no such port. */
    listen: Type.Optional(Type.String()),
    logLevel: Type.Optional(Type.Enum(['info', 'warn', 'error'])),
    shutdownGraceSeconds: Type.Optional(Type.Number({ minimum: 0, maximum: 3600 })),
  },
  { additionalProperties: false },
);

export const OPERATIONS_KEYS = Object.keys(WrittenOperations.properties);

export type OperationsSettings = Static<typeof WrittenOperations>;
