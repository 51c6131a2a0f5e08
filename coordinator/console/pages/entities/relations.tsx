import { type ReactElement, useState } from 'react';
import { plural } from '../../../../core/format/numbers.js';
import type { Entity, Source } from '../../../api/schemas/entities.js';
import type { Followed, Neighbourhood, Relation } from '../../../api/schemas/relations.js';
import { changeEntities } from '../../api/entities.js';
import { useGet, usePages } from '../../api/queries.js';
import { DialogButton } from '../../parts/dialog-form.js';
import { Segments } from '../../parts/field.js';
import { Loaded, Paged } from '../../parts/states.js';
import { Drawing } from './drawing.js';
import { PurposeForm } from './entity-forms.js';
import { nameOf } from './names.js';
import { NewRelationForm } from './relation-forms.js';
import { RelationTable } from './relation-table.js';

const DEPTHS = [
  ['1', '1 step'],
  ['2', '2 steps'],
  ['3', '3 steps'],
] as const;

export function Relations({ entity }: { readonly entity: Entity }): ReactElement {
  const [depth, setDepth] = useState<(typeof DEPTHS)[number][0]>('1');
  const [followed, setFollowed] = useState<Followed>();
  const neighbourhood = useGet<Neighbourhood>(`/v1/entities/${entity.id}/neighbourhood`, {
    query: { depth },
  });
  const present = entity.sources.filter(({ state }) => state !== 'gone');
  return (
    <section className="stack entity-section" aria-label="Relations">
      <header className="row apart">
        <h2>Relations</h2>
        <div className="row">
          {neighbourhood.data?.relations.length !== 0 && (
            <Segments label="How far" value={depth} options={DEPTHS} onChange={setDepth} />
          )}
          {present.flatMap((source) =>
            source.relations.map(({ name }) => (
              <Follow
                key={`${source.id} ${name}`}
                {...{ entity, source }}
                relation={name}
                onFollowed={setFollowed}
              />
            )),
          )}
          <DialogButton text="Record a relation">
            <NewRelationForm entity={entity} />
          </DialogButton>
        </div>
      </header>
      {followed && <FollowedNotice followed={followed} />}
      <Loaded query={neighbourhood} what="its relations">
        {(near) =>
          near.relations.length === 0 ? (
            <p className="quiet">None yet.</p>
          ) : (
            <>
              <Drawing neighbourhood={near} />
              {near.truncated ? (
                <OwnRelations entity={entity} />
              ) : (
                <RelationTable entity={entity} relations={near.relations} />
              )}
            </>
          )
        }
      </Loaded>
    </section>
  );
}

function OwnRelations({ entity }: { readonly entity: Entity }): ReactElement {
  const pages = usePages<Relation>('/v1/relations', { query: { entity: entity.id } });
  return (
    <>
      <p className="notice doubt">
        There are too many relations to draw them all. The table has all of this entity’s own.
      </p>
      <Paged pages={pages} what="its relations" empty={null}>
        {(relations) => <RelationTable entity={entity} relations={relations} />}
      </Paged>
    </>
  );
}

interface FollowProps {
  readonly entity: Entity;
  readonly source: Source;
  readonly relation: string;
  readonly onFollowed: (followed: Followed) => void;
}

function Follow({ entity, source, relation, onFollowed }: FollowProps): ReactElement {
  const offering = entity.sources.filter(({ relations }) => relations.some(({ name }) => name === relation));
  const title = `Follow ${relation} from ${nameOf(source)}`;
  return (
    <DialogButton text={offering.length > 1 ? title : `Follow ${relation}`} className="follow">
      <PurposeForm
        title={title}
        verb="Follow"
        purpose={entity.purpose}
        act={(purpose) =>
          changeEntities<Followed>('POST', '/v1/relations/follow', {
            source: source.id,
            relation,
            purpose,
          }).then(onFollowed)
        }
      >
        The site is asked for the records at the other end, under its policy and budgets.
      </PurposeForm>
    </DialogButton>
  );
}

/** Like an enquiry, it says "none" only if the site answered in full. */
function FollowedNotice({ followed }: { readonly followed: Followed }): ReactElement {
  const { status, reason, relations, withheld } = followed;
  if (status === 'incomplete') {
    return (
      <p className="notice bad" role="alert">
        <span>
          <strong>Incomplete: the site may hold relations that are not shown.</strong> {reason}
        </span>
      </p>
    );
  }
  return (
    <p className={withheld > 0 ? 'notice doubt' : 'notice'} role="status">
      The site gave {plural(relations.length, 'relation')}.
      {withheld > 0 && ` Its policy or your role keeps back ${plural(withheld, 'other')}.`}
    </p>
  );
}
