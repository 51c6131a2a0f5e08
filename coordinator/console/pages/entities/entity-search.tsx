import { type ReactElement, type ReactNode, useId, useState } from 'react';
import type { EntitySummary } from '../../../api/schemas/entities.js';
import { usePages } from '../../api/queries.js';
import { ApiError } from '../../api/request.js';
import { Empty, Paged } from '../../parts/states.js';

const LONGEST_FILTER = 10_000;
const PLACE = /at character (?<position>\d+) of the filter/i;
/** Characters shown on each side of a mistake. */
const CONTEXT = 40;

interface EntitySearchProps {
  /** The one in force. Empty for all entities. */
  readonly filter: string;
  readonly onFilter: (filter: string) => void;
  readonly limit?: number;
  readonly hint?: ReactNode;
  readonly children: (entities: EntitySummary[]) => ReactNode;
}

/** It has no form of its own, so that it can be part of another. */
export function EntitySearch({ filter, onFilter, limit, hint, children }: EntitySearchProps): ReactElement {
  const id = useId();
  const [draft, setDraft] = useState({ of: filter, text: filter });
  const typed = draft.of === filter ? draft.text : filter;
  const pages = usePages<EntitySummary>('/v1/entities', { query: { filter, limit } });
  const mistake = pages.error instanceof ApiError && pages.error.status === 400 ? pages.error : null;

  function search(): void {
    const text = typed.trim();
    setDraft({ of: text, text });
    onFilter(text);
  }

  return (
    <>
      <div className="field" role="search">
        <label htmlFor={id}>Filter</label>
        <div className="row filter-line">
          <input
            id={id}
            value={typed}
            placeholder="equals(surname, 'Lee')"
            aria-invalid={mistake !== null}
            aria-describedby={mistake === null ? undefined : `${id}-mistake`}
            maxLength={LONGEST_FILTER}
            autoComplete="off"
            autoCapitalize="none"
            spellCheck={false}
            onChange={({ target }) => setDraft({ of: filter, text: target.value })}
            onKeyDown={(event) => {
              if (event.key === 'Enter') {
                event.preventDefault();
                search();
              }
            }}
          />
          <button type="button" onClick={search}>
            Search
          </button>
        </div>
        {hint}
      </div>
      {mistake === null ? (
        <Paged pages={pages} what="entities" empty={<None filter={filter} hasMore={pages.hasNextPage} />}>
          {children}
        </Paged>
      ) : (
        <div id={`${id}-mistake`} className="notice bad filter-mistake" role="alert">
          <MarkedMistake filter={filter} message={mistake.message} />
          <span>{mistake.message}</span>
        </div>
      )}
    </>
  );
}

function None({ filter, hasMore }: { readonly filter: string; readonly hasMore: boolean }): ReactElement {
  if (hasMore) {
    return <Empty title="None so far">Not all entities have been searched yet.</Empty>;
  }
  return filter === '' ? (
    <Empty title="No entities yet">Merge a match in an enquiry’s answer, and it appears here.</Empty>
  ) : (
    <Empty title="No entity meets this filter" />
  );
}

function MarkedMistake({
  filter,
  message,
}: {
  readonly filter: string;
  readonly message: string;
}): ReactNode {
  const position = PLACE.exec(message)?.groups?.position;
  if (position === undefined) {
    return null;
  }
  // Positions count code points, from 1.
  const characters = Array.from(filter);
  const index = Number(position) - 1;
  const rest = characters.slice(index, index + CONTEXT).join('');
  const token = /^(\w+|.)/u.exec(rest)?.[0] ?? ' ';
  return (
    <code>
      {index > CONTEXT && '…'}
      {characters.slice(Math.max(0, index - CONTEXT), index).join('')}
      <mark>{token}</mark>
      {rest.slice(token.length)}
      {characters.length > index + CONTEXT && '…'}
    </code>
  );
}
