import './profile.css';
import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import type { PinRequest, ProfileAttribute, Source } from '../../../api/schemas/entities.js';
import { changeEntities } from '../../api/entities.js';
import { hasRole, useUser } from '../../api/session.js';
import { DialogButton } from '../../parts/dialog-form.js';
import { Failure } from '../../parts/states.js';
import { Table } from '../../parts/table.js';
import { spoken, Time } from '../../parts/words.js';
import { type Changing, SplitForm } from './entity-forms.js';
import { nameOf } from './names.js';

const RULES = {
  'source-priority': 'by source priority',
  'most-recent': 'the most recent',
  'most-frequent': 'the most frequent',
} as const;

/** A row for each attribute, and a column for each source. */
export function Profile({ entity, onOutcome }: Changing): ReactElement {
  const { id, sources, attributes } = entity;
  const maySplit = hasRole(useUser(), 'reviewer') && sources.length > 1;
  const pinning = useMutation({
    mutationFn: ({ name, value }: { name: string; value: PinRequest | undefined }) =>
      changeEntities(value ? 'PUT' : 'DELETE', `/v1/entities/${id}/pins/${encodeURIComponent(name)}`, value),
  });
  return (
    <section className="stack profile">
      <h2 className="unseen">Profile</h2>
      {sources.map((source) => (
        <SourceNotice key={source.id} source={source} />
      ))}
      <Failure error={pinning.error} />
      <Table label="Profile">
        <thead>
          <tr>
            <th>
              <span className="unseen">Attribute</span>
            </th>
            <th className="preferred">
              <strong>Preferred</strong>
            </th>
            {sources.map((source) => (
              <SourceHeading key={source.id} source={source} />
            ))}
          </tr>
        </thead>
        <tbody>
          {attributes.map((attribute) => (
            <AttributeRow
              key={attribute.name}
              attribute={attribute}
              sources={sources}
              onPin={(value) => pinning.mutate({ name: attribute.name, value })}
            />
          ))}
          {maySplit && (
            <tr>
              <th scope="row">
                <span className="unseen">Actions</span>
              </th>
              <td className="preferred" />
              {sources.map((source) => (
                <td key={source.id}>
                  <DialogButton text="Split off" label={`Split off ${nameOf(source)}`} className="plain">
                    <SplitForm {...{ entity, source, onOutcome }} />
                  </DialogButton>
                </td>
              ))}
            </tr>
          )}
        </tbody>
      </Table>
    </section>
  );
}

function SourceNotice({ source }: { readonly source: Source }): ReactElement | null {
  const text = noticeOf(source);
  return text === null ? null : (
    <p className={source.problem === null ? 'notice doubt' : 'notice bad'}>
      <span>
        <strong>{nameOf(source)}</strong> {text}
      </span>
    </p>
  );
}

function noticeOf({ state, problem }: Source): string | null {
  if (problem !== null) {
    return `could not be read again, so what is shown of it may be out of date. ${problem}`;
  }
  if (state === 'gone') {
    return 'is gone: its site has deleted or withdrawn it.';
  }
  return state === 'expired'
    ? 'has expired: its values are no longer kept. Read it again to see them.'
    : null;
}

function SourceHeading({ source }: { readonly source: Source }): ReactElement {
  const { site, dataset, record, author, state, readAt } = source;
  return (
    <th>
      <strong>{site ?? 'Enquiry'}</strong>{' '}
      {state !== 'present' && (
        <span className={state === 'gone' ? 'badge bad' : 'badge doubt'}>{spoken(state)}</span>
      )}
      <div>
        {site === null ? `by ${author?.name ?? 'a user'}` : dataset}{' '}
        {record !== null && (
          <code>
            <bdi>{record}</bdi>
          </code>
        )}
      </div>
      <div>
        {site !== null && 'read '}
        <Time at={readAt} />
      </div>
    </th>
  );
}

interface AttributeRowProps {
  readonly attribute: ProfileAttribute;
  readonly sources: readonly Source[];
  /** Without a value, it takes the pin away. */
  readonly onPin: (value: PinRequest | undefined) => void;
}

function AttributeRow({ attribute, sources, onPin }: AttributeRowProps): ReactElement {
  const { name, values, preferred, preferredBy, pin } = attribute;
  const isDisputed = new Set(values.map(({ text }) => text)).size > 1;

  function cellOf(source: Source): ReactElement {
    const own = values.filter((value) => value.source === source.id);
    return (
      <td key={source.id}>
        {own.length === 0 && <span className="quiet">{source.state === 'present' ? '—' : source.state}</span>}
        {own.map(({ text, since, differs }) => {
          const isPinned = preferredBy === 'pin' && preferred.source === source.id && preferred.text === text;
          return (
            <div key={text} className="sourced-value">
              <bdi>{differs ? <mark>{text}</mark> : text}</bdi>
              <button
                type="button"
                className="pin"
                aria-pressed={isPinned}
                aria-label={`Pin ${text} from ${nameOf(source)}`}
                title={isPinned ? 'Unpin' : 'Pin as the preferred value'}
                onClick={() => onPin(isPinned ? undefined : { source: source.id, text })}
              >
                <svg viewBox="0 0 16 16" aria-hidden="true">
                  <path d="M5.5 2h5l-.7 4.5L12 10H4l2.2-3.5zM8 10v4.5" />
                </svg>
              </button>
              <small>
                since <Time at={since} />
              </small>
            </div>
          );
        })}
      </td>
    );
  }

  return (
    <tr>
      <th scope="row">{spoken(name)}</th>
      <td className="preferred">
        <strong>
          <bdi>{preferred.text}</bdi>
        </strong>
        <small>
          {preferredBy === 'pin'
            ? `pinned by ${pin?.by.name ?? 'a user'}`
            : isDisputed
              ? RULES[preferredBy]
              : 'the only value'}
        </small>
        {pin !== null && preferredBy !== 'pin' && (
          <small>
            The value that {pin.by.name} pinned is no longer at its source.{' '}
            <button type="button" className="plain" onClick={() => onPin(undefined)}>
              Unpin
            </button>
          </small>
        )}
      </td>
      {sources.map(cellOf)}
    </tr>
  );
}
