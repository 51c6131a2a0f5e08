import { leastBy } from '../../../core/collections/least-by.js';
import { hashText } from '../../../core/tables/repeated-hashes.js';
import type { Decision } from '../../model/matcher.js';
import type { Link } from '../links.js';
import type { PageContent } from './page-content.js';

const SAMPLES = 18;
/** On each side of the `match` threshold. */
const SAMPLES_BESIDE_THRESHOLD = 4;

interface Entry {
  readonly link: Link;
  /** Stands in for a random draw, and does not depend on the order in which links come. */
  readonly lot: number;
}

interface Bin {
  readonly bits: number;
  readonly decision: Decision;
  readonly drawn: Shortlist;
  links: number;
}

/** Counts a run's links by weight, and keeps a few to explain. Memory grows only with the range of weights. */
export class LinkSampler {
  private readonly bins = new Map<string, Bin>();
  private readonly strongest = new Shortlist(1, ({ link }) => -link.weight);
  private readonly weakest = new Shortlist(1, ({ link }) => link.weight);
  private readonly weakestMatches = new Shortlist(SAMPLES_BESIDE_THRESHOLD, ({ link }) => link.weight);
  private readonly strongestOthers = new Shortlist(SAMPLES_BESIDE_THRESHOLD, ({ link }) => -link.weight);

  add(link: Link): void {
    const entry = { link, lot: hashText(`${link.leftId}\0${link.rightId}`) };
    const bin = this.binFor(link);
    bin.links++;
    bin.drawn.offer(entry);
    this.strongest.offer(entry);
    this.weakest.offer(entry);
    (link.decision === 'match' ? this.weakestMatches : this.strongestOthers).offer(entry);
  }

  histogram(): PageContent['histogram'] {
    return Array.from(this.bins.values(), ({ bits, decision, links }) => ({ bits, decision, links })).sort(
      (left, right) => left.bits - right.bits || (left.decision === 'match' ? 1 : -1),
    );
  }

  /** By falling weight: both extremes, the nearest to the threshold, and others that fill the widest gaps. */
  samples(): Link[] {
    const shortlists = [this.strongest, this.weakest, this.weakestMatches, this.strongestOthers];
    const chosen = new Set(shortlists.flatMap(({ entries }) => entries));
    const drawn = [...this.bins.values()].flatMap((bin) => bin.drawn.entries).sort(byFallingWeight);
    const gapAround = ({ link }: Entry): number =>
      Math.min(...Array.from(chosen, (other) => Math.abs(other.link.weight - link.weight)));

    while (chosen.size < SAMPLES) {
      const others = drawn.filter((entry) => !chosen.has(entry));
      const loneliest = leastBy(others, (entry) => -gapAround(entry));
      if (loneliest === undefined) {
        break;
      }
      chosen.add(loneliest);
    }
    return [...chosen].sort(byFallingWeight).map(({ link }) => link);
  }

  private binFor({ weight, decision }: Link): Bin {
    const bits = Math.floor(weight);
    const key = `${bits} ${decision}`;
    const bin = this.bins.get(key) ?? {
      bits,
      decision,
      drawn: new Shortlist(SAMPLES, ({ lot }) => lot),
      links: 0,
    };
    this.bins.set(key, bin);
    return bin;
  }
}

/** The entries of least rank, one for each rank: links of equal weight mostly have the same explanation. */
class Shortlist {
  readonly entries: Entry[] = [];

  constructor(
    private readonly size: number,
    private readonly rankOf: (entry: Entry) => number,
  ) {}

  offer(entry: Entry): void {
    const rank = this.rankOf(entry);
    const place = this.entries.findLastIndex((held) => this.rankOf(held) < rank) + 1;
    const rival = this.entries[place];
    if (rival !== undefined && this.rankOf(rival) === rank) {
      this.entries[place] = entry.lot < rival.lot ? entry : rival;
    } else if (place < this.size) {
      this.entries.splice(place, 0, entry);
      this.entries.splice(this.size);
    }
  }
}

function byFallingWeight(left: Entry, right: Entry): number {
  return right.link.weight - left.link.weight || left.lot - right.lot;
}
