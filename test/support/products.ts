import { stringify } from 'csv-stringify/sync';
import { textTypo } from '../../core/synthetic/noise.js';
import { Random } from '../../core/synthetic/random.js';

const BRANDS = ['acme', 'lumo', 'greenco', 'norda', 'pellam', 'ostrow'];
const KINDS = ['kettle', 'toaster', 'lamp', 'hose', 'drill', 'blender', 'heater', 'scale'];
const FINISHES = ['steel', 'black', 'white', 'copper', 'compact'];

/** A catalogue, offers that retype some of its rows, and for each offer its match and three near misses. */
export function products(offers: number, rows: number, seed = 1) {
  const random = new Random(seed);
  const right = Array.from({ length: rows }, (_, row) => ({
    id: `r${row}`,
    title: `${random.pick(FINISHES)} ${random.pick(KINDS)} x${random.between(100, 999)}`,
    brand: random.pick(BRANDS),
  }));
  const left = right.slice(0, offers).map(({ title, brand }, row) => ({
    id: `l${row}`,
    title: random.chance(0.5) ? textTypo(title, random) : title,
    brand: random.chance(0.15) ? '' : brand,
  }));
  const labels = left.flatMap(({ id }, row) => {
    const own = right[row]!;
    const near = right.filter(
      (other) => other !== own && other.title.split(' ')[1] === own.title.split(' ')[1],
    );
    return [own, ...near.slice(0, 3)].map((other) => ({
      left_id: id,
      right_id: other.id,
      label: Number(other === own),
    }));
  });
  return { left, right, labels };
}

export function csvOf(records: object[]): string {
  return stringify(records, { header: true });
}
