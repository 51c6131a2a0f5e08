import { type ReactElement, useState } from 'react';
import { plural } from '../../../../core/format/numbers.js';
import type { Step } from '../../../api/schemas/enquiries.js';

const UNFOLDED_LINES = 6;

type Lines = Step['lookup'];

/** The branches at the top of the tree, which the site follows in one lookup. */
export function Lookup({ lines }: { readonly lines: Lines }): ReactElement {
  const [isUnfolded, setUnfolded] = useState(false);
  const isLong = lines.length > UNFOLDED_LINES + 1;
  return (
    <div className="lookup">
      <Branches lines={isLong && !isUnfolded ? lines.slice(0, UNFOLDED_LINES) : lines} depth={0} />
      {isLong && (
        <button
          type="button"
          className="plain"
          aria-expanded={isUnfolded}
          onClick={() => setUnfolded(!isUnfolded)}
        >
          {isUnfolded
            ? 'Show fewer branches'
            : `Show ${plural(lines.length - UNFOLDED_LINES, 'more branch', 'more branches')}`}
        </button>
      )}
    </div>
  );
}

function Branches({ lines, depth }: { readonly lines: Lines; readonly depth: number }): ReactElement {
  const heads = lines.flatMap((line, index) => (line.depth === depth ? { ...line, index } : []));
  return (
    <ul>
      {heads.map(({ condition, index }, place) => {
        const below = lines.slice(index + 1, heads[place + 1]?.index);
        return (
          <li key={index}>
            {condition.replaceAll('_', ' ')}
            {below.length > 0 && (
              <>
                <span className="quiet">, and any of</span>
                <Branches lines={below} depth={depth + 1} />
              </>
            )}
          </li>
        );
      })}
    </ul>
  );
}
