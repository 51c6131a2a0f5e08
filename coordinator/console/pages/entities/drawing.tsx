import './drawing.css';
import { type ReactElement, useId, useMemo, useState } from 'react';
import { Link } from 'wouter';
import type { Neighbourhood, Relation } from '../../../api/schemas/relations.js';
import { spoken } from '../../parts/words.js';
import { type Box, BOX_WIDTH, layOut, type Line } from './layout.js';
import { labelOf } from './names.js';

/** What fits on a lane. */
const LONGEST_LABEL = 18;

/** Tab goes through the entities. The table beside it says in words what the lines show. */
export function Drawing({ neighbourhood }: { readonly neighbourhood: Neighbourhood }): ReactElement {
  const arrow = useId();
  const { width, height, boxes, lines } = useMemo(() => layOut(neighbourhood), [neighbourhood]);
  const [lit, setLit] = useState<string>();
  return (
    <div className="drawing" role="region" aria-label="Drawing of the relations" tabIndex={0}>
      <svg width={width} height={height}>
        <marker
          id={arrow}
          viewBox="0 0 10 10"
          refX="10"
          refY="5"
          markerWidth="9"
          markerHeight="9"
          markerUnits="userSpaceOnUse"
          orient="auto-start-reverse"
        >
          <path d="M0 0 10 5 0 10z" />
        </marker>
        <g aria-hidden="true">
          {lines.map((line) => (
            <RelationLine key={line.relation.id} line={line} arrow={`url(#${arrow})`} lit={lit} />
          ))}
        </g>
        {boxes.map((box, index) => (
          <EntityBox key={box.entity.id} box={box} isCentre={index === 0} onLight={setLit} />
        ))}
      </svg>
    </div>
  );
}

interface RelationLineProps {
  readonly line: Line;
  readonly arrow: string;
  /** The entity that is pointed at, whose relations stand out. */
  readonly lit: string | undefined;
}

function RelationLine({ line, arrow, lit }: RelationLineProps): ReactElement {
  const { relation, path, isReversed, label } = line;
  const { type, directed, from, to } = relation;
  const characters = Array.from(type);
  return (
    <g className="drawn-relation" data-lit={lit === from.id || lit === to.id} data-ended={hasEnded(relation)}>
      <title>{type}</title>
      <path
        d={path}
        markerStart={directed && isReversed ? arrow : undefined}
        markerEnd={directed && !isReversed ? arrow : undefined}
      />
      <text x={label.x} y={label.y - 5}>
        {characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join('')}…` : type}
      </text>
    </g>
  );
}

/** An end that is only a year or a month has passed once all of it has. */
function hasEnded({ end }: Relation): boolean {
  return end !== null && end < new Date().toISOString().slice(0, end.length);
}

interface EntityBoxProps {
  readonly box: Box;
  readonly isCentre: boolean;
  readonly onLight: (id: string | undefined) => void;
}

function EntityBox({ box: { entity, x, y, height }, isCentre, onLight }: EntityBoxProps): ReactElement {
  const light = (): void => onLight(entity.id);
  const dim = (): void => onLight(undefined);
  const about = [spoken(entity.type), ...(entity.gone > 0 ? [`${entity.gone} gone`] : []), ...entity.sites];
  return (
    <foreignObject x={x} y={y} width={BOX_WIDTH} height={height}>
      <Link
        href={`/entities/${entity.id}`}
        className="drawn-entity"
        title={labelOf(entity)}
        aria-current={isCentre ? 'page' : undefined}
        onPointerEnter={light}
        onPointerLeave={dim}
        onFocus={light}
        onBlur={dim}
      >
        <bdi>{labelOf(entity)}</bdi> <small>{about.join(' · ')}</small>
      </Link>
    </foreignObject>
  );
}
