import type { ReactElement } from 'react';
import type { Erasure } from '../../../api/schemas/erasures.js';
import { usePages } from '../../api/queries.js';
import { Paged } from '../../parts/states.js';
import { Time } from '../../parts/words.js';
import { countsOf, ErasureForm } from './erasure-form.js';
import { Setting } from './setting.js';

export function Erasures(): ReactElement {
  const pages = usePages<Erasure>('/v1/erasures');
  return (
    <>
      <Setting
        title="Erase a subject"
        about="Name the subject in any of three ways. You see the counts before anything goes. The sites' own records stay as they are."
      >
        <ErasureForm />
      </Setting>
      <Setting title="Earlier erasures" about="Only the counts and the note are kept.">
        <Paged pages={pages} what="erasures" empty={<p className="quiet">There has been none.</p>}>
          {(erasures) => (
            <ul className="panel-list">
              {erasures.map(({ createdAt, by, note, erased }, index) => (
                <li key={index}>
                  <div className="row apart">
                    <span>{note || 'No note'}</span>
                    <small>
                      {by.name} · <Time at={createdAt} />
                    </small>
                  </div>
                  <small>
                    {countsOf(erased)
                      .map(([kind, count]) => `${kind}: ${count}`)
                      .join(' · ') || 'Nothing was found.'}
                  </small>
                </li>
              ))}
            </ul>
          )}
        </Paged>
      </Setting>
    </>
  );
}
