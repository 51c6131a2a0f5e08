import { type Reading, unreadable, valueOrMissing } from './reading.js';

/** About 11 cm. */
const DECIMALS = 6;

/** No spelling is longer, and the limit bounds the time that the patterns spend on stray text. */
const MAX_LENGTH = 120;

const POINT = /^(?:srid=4326;)?point ?\( ?(?<longitude>\S+) (?<latitude>[^\s)]+) ?\)$/;
const SIGNED_PAIRS = [
  /^\(?(?<latitude>[^,;]+)[,;](?<longitude>[^,;)]+)\)?$/,
  /^\(?(?<latitude>\S+) (?<longitude>[^\s)]+)\)?$/,
];
const COMPASS_PAIRS = [
  /^(?<angle1>\d[^a-z,;]*)(?<side1>[nsew])[,;/ ]*(?<angle2>\d[^a-z,;]*)(?<side2>[nsew])$/,
  /^(?<side1>[nsew]) ?(?<angle1>\d[^a-z,;]*)[,;]? ?(?<side2>[nsew]) ?(?<angle2>\d[^a-z,;]*)$/,
];

const DECIMAL_DEGREES = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]\d+)?) ?°?$/;
const SIXTIETHS = String.raw`[0-5]?\d(?:\.\d+)?`;
const DEGREES_AND_MINUTES = new RegExp(
  String.raw`^(?<sign>[+-]?)(?<degrees>\d+)[°: ]+(?<minutes>${SIXTIETHS})(?:[': ]+(?<seconds>${SIXTIETHS}))?['" ]*$`,
);

interface Place {
  readonly latitude: number;
  readonly longitude: number;
}

/** The place as `latitude,longitude`, in degrees. */
export function readCoordinates(text: string): Reading {
  const place = text.length > MAX_LENGTH ? undefined : placeIn(withPlainSigns(text));
  if (place === undefined || Number.isNaN(place.latitude) || Number.isNaN(place.longitude)) {
    return unreadable('is not a latitude and a longitude');
  }
  if (Math.abs(place.latitude) > 90 || Math.abs(place.longitude) > 180) {
    return unreadable('has a latitude beyond 90 or a longitude beyond 180 degrees');
  }
  return valueOrMissing(`${rounded(place.latitude)},${rounded(place.longitude)}`);
}

function withPlainSigns(text: string): string {
  return text
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/[º˚]/g, '°')
    .replace(/[′’]/g, "'")
    .replace(/[″”]/g, '"')
    .replaceAll('−', '-');
}

function placeIn(text: string): Place | undefined {
  const compass = firstMatch(COMPASS_PAIRS, text);
  if (compass !== undefined) {
    const angles = new Map([
      [compass.side1, degreesIn(compass.angle1)],
      [compass.side2, degreesIn(compass.angle2)],
    ]);
    return {
      latitude: angles.get('n') ?? -(angles.get('s') ?? NaN),
      longitude: angles.get('e') ?? -(angles.get('w') ?? NaN),
    };
  }

  const pair = firstMatch([POINT, ...SIGNED_PAIRS], text);
  return pair && { latitude: degreesIn(pair.latitude), longitude: degreesIn(pair.longitude) };
}

/** NaN for text that is no angle. */
function degreesIn(text = ''): number {
  const angle = text.trim();
  const parts = DEGREES_AND_MINUTES.exec(angle)?.groups;
  if (parts === undefined) {
    return Number(DECIMAL_DEGREES.exec(angle)?.[1]);
  }
  const size = Number(parts.degrees) + Number(parts.minutes) / 60 + Number(parts.seconds ?? 0) / 3600;
  return parts.sign === '-' ? -size : size;
}

function firstMatch(
  patterns: readonly RegExp[],
  text: string,
): Record<string, string | undefined> | undefined {
  return patterns.find((pattern) => pattern.test(text))?.exec(text)?.groups;
}

function rounded(degrees: number): number {
  return Number(degrees.toFixed(DECIMALS));
}
