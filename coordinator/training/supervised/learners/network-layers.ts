import { at } from '../../../../core/collections/at.js';
import { groupBy } from '../../../../core/collections/group-by.js';
import type { Random } from '../../../../core/synthetic/random.js';
import { LEVEL_SLOTS, flatWeights } from '../../../model/classifiers/additive.js';
import type { Network } from '../../../model/classifiers/classifier.js';
import { AdamWeights } from './adam.js';
import { levelInputsOf } from './level-inputs.js';
import type { LevelTable } from './level-table.js';
import { logit, STEPS_PER_NAT, whole } from './log-odds.js';
import { baseRateOf, levelsByRow } from './table-rows.js';

const UNITS_AN_ATTRIBUTE = 6;
const RECORD_UNITS = 12;
/** Against the loss of all pairs together, in nats. */
const PENALTY = 5;
/** Makes a feature's inputs range over about as much as a unit's output. */
const INPUT_SCALE = 4;
/** Every unit starts switched on. */
const FIRST_BIAS = 0.3;

/** A network while it is trained. Each feature has two inputs: its closeness, and whether it is missing. */
export class NetworkLayers {
  private readonly levels: Uint8Array;
  /** By feature and level: the value of the one input that is not 0, and where that input's weights start. */
  private readonly inputs: Float64Array;
  private readonly starts: Int32Array;
  /** For each feature, the first of its attribute's units. */
  private readonly firstUnits: Int32Array;
  private readonly attributeWeights: AdamWeights;
  private readonly attributeBiases: AdamWeights;
  private readonly recordWeights: AdamWeights;
  private readonly recordBiases: AdamWeights;
  private readonly outputs: AdamWeights;
  private readonly outputBias: AdamWeights;
  /** Each unit's output for the latest pair. */
  private readonly attributeValues: Float64Array;
  private readonly recordValues = new Float64Array(RECORD_UNITS);
  private readonly attributeSlopes: Float64Array;

  constructor(
    private readonly table: LevelTable,
    random: Random,
  ) {
    const { features } = table;
    const attributes = [...new Set(features.map(({ attribute }) => attribute))];
    const units = attributes.length * UNITS_AN_ATTRIBUTE;
    const penalty = PENALTY / Math.max(1, table.labels.length);
    const drawn = (length: number, size: number): AdamWeights =>
      new AdamWeights(
        Float64Array.from({ length }, () => size * (2 * random.fraction() - 1)),
        penalty,
      );
    const biases = (length: number, value: number): AdamWeights =>
      new AdamWeights(new Float64Array(length).fill(value), 0);

    this.levels = levelsByRow(table);
    this.inputs = flatWeights(
      levelInputsOf(table).map(({ closeness, missing }) =>
        closeness.map((value, level) => INPUT_SCALE * value + at(missing, level)),
      ),
    );
    this.starts = Int32Array.from(this.inputs, (_, slot) => {
      const feature = Math.floor(slot / LEVEL_SLOTS);
      const isMissing = slot % LEVEL_SLOTS === at(features, feature).levels - 1;
      return (2 * feature + Number(isMissing)) * UNITS_AN_ATTRIBUTE;
    });
    this.firstUnits = Int32Array.from(
      features,
      ({ attribute }) => attributes.indexOf(attribute) * UNITS_AN_ATTRIBUTE,
    );
    this.attributeWeights = drawn(2 * features.length * UNITS_AN_ATTRIBUTE, 0.4);
    // If no pair lacks the value, these stay at 0.
    features.forEach((_, feature) =>
      this.attributeWeights.values.fill(
        0,
        (2 * feature + 1) * UNITS_AN_ATTRIBUTE,
        (2 * feature + 2) * UNITS_AN_ATTRIBUTE,
      ),
    );
    this.attributeBiases = biases(units, FIRST_BIAS);
    this.recordWeights = drawn(RECORD_UNITS * units, Math.sqrt(2 / units));
    this.recordBiases = biases(RECORD_UNITS, FIRST_BIAS);
    this.outputs = drawn(RECORD_UNITS, 0);
    // Half the record units speak for a match, and half against.
    this.outputs.values.set(this.outputs.values.map((_, unit) => (unit % 2 === 0 ? 0.5 : -0.5)));
    this.outputBias = biases(1, logit(baseRateOf(table)));
    this.attributeValues = new Float64Array(units);
    this.attributeSlopes = new Float64Array(units);
  }

  /** A pair's log-odds, in nats. */
  forward(row: number): number {
    const { levels, inputs, starts, firstUnits, attributeValues: values } = this;
    const weights = this.attributeWeights.values;
    values.set(this.attributeBiases.values);
    for (let feature = 0; feature < firstUnits.length; feature++) {
      const slot = feature * LEVEL_SLOTS + (levels[row * firstUnits.length + feature] ?? 0);
      addTo(
        values,
        firstUnits[feature] ?? 0,
        weights,
        starts[slot] ?? 0,
        UNITS_AN_ATTRIBUTE,
        inputs[slot] ?? 0,
      );
    }
    const { recordValues } = this;
    recordValues.set(this.recordBiases.values);
    for (let unit = 0; unit < values.length; unit++) {
      const value = values[unit] ?? 0;
      if (value > 0) {
        addTo(recordValues, 0, this.recordWeights.values, unit * RECORD_UNITS, RECORD_UNITS, value);
      }
    }
    let total = this.outputBias.values[0] ?? 0;
    for (let unit = 0; unit < RECORD_UNITS; unit++) {
      total += Math.max(0, recordValues[unit] ?? 0) * (this.outputs.values[unit] ?? 0);
    }
    return total;
  }

  /** After `forward` for the same pair. `slope` is that of the loss by its log-odds. */
  backward(row: number, slope: number): void {
    const { levels, inputs, starts, firstUnits, attributeSlopes, recordWeights, outputs } = this;
    // The record units' outputs are done with, and their slopes take their place.
    const recordSlopes = this.recordValues;
    this.outputBias.slopes[0] = (this.outputBias.slopes[0] ?? 0) + slope;
    for (let unit = 0; unit < RECORD_UNITS; unit++) {
      const value = Math.max(0, this.recordValues[unit] ?? 0);
      outputs.slopes[unit] = (outputs.slopes[unit] ?? 0) + slope * value;
      recordSlopes[unit] = value > 0 ? slope * (outputs.values[unit] ?? 0) : 0;
    }
    addTo(this.recordBiases.slopes, 0, recordSlopes, 0, RECORD_UNITS, 1);
    for (let unit = 0; unit < attributeSlopes.length; unit++) {
      const value = this.attributeValues[unit] ?? 0;
      let sum = 0;
      if (value > 0) {
        addTo(recordWeights.slopes, unit * RECORD_UNITS, recordSlopes, 0, RECORD_UNITS, value);
        for (let above = 0; above < RECORD_UNITS; above++) {
          sum += (recordSlopes[above] ?? 0) * (recordWeights.values[unit * RECORD_UNITS + above] ?? 0);
        }
      }
      attributeSlopes[unit] = sum;
    }
    addTo(this.attributeBiases.slopes, 0, attributeSlopes, 0, attributeSlopes.length, 1);
    const { slopes } = this.attributeWeights;
    for (let feature = 0; feature < firstUnits.length; feature++) {
      const slot = feature * LEVEL_SLOTS + (levels[row * firstUnits.length + feature] ?? 0);
      addTo(
        slopes,
        starts[slot] ?? 0,
        attributeSlopes,
        firstUnits[feature] ?? 0,
        UNITS_AN_ATTRIBUTE,
        inputs[slot] ?? 0,
      );
    }
  }

  step(rate: number): void {
    const { attributeWeights, attributeBiases, recordWeights, recordBiases, outputs, outputBias } = this;
    for (const weights of [
      attributeWeights,
      attributeBiases,
      recordWeights,
      recordBiases,
      outputs,
      outputBias,
    ]) {
      weights.step(rate);
    }
  }

  /** In whole numbers. Each of three layers multiplies the scale by `STEPS_PER_NAT`. `bias` is in nats. */
  finished(): { formula: Network; bias: number; steps: number } {
    const rounded = ({ values }: AdamWeights, index: number, times = 1): number =>
      whole(at(values, index) * times * STEPS_PER_NAT);
    const featuresAt = groupBy(this.firstUnits.keys(), (feature) => at(this.firstUnits, feature));
    const attributeUnits = Array.from(this.attributeValues, (_, unit) => {
      const place = unit % UNITS_AN_ATTRIBUTE;
      const inputs = (featuresAt.get(unit - place) ?? []).map((feature) => ({
        feature,
        weights: Array.from({ length: at(this.table.features, feature).levels }, (_, level) => {
          const slot = feature * LEVEL_SLOTS + level;
          return rounded(this.attributeWeights, at(this.starts, slot) + place, at(this.inputs, slot));
        }),
      }));
      return { bias: rounded(this.attributeBiases, unit), inputs };
    });
    const recordUnits = Array.from(this.recordValues, (_, above) => ({
      bias: rounded(this.recordBiases, above, STEPS_PER_NAT),
      weights: attributeUnits.map((_, unit) => rounded(this.recordWeights, unit * RECORD_UNITS + above)),
      output: rounded(this.outputs, above),
    }));
    const formula = { kind: 'network', attributeUnits, recordUnits } as const;
    return { formula, bias: at(this.outputBias.values, 0), steps: STEPS_PER_NAT ** 3 };
  }
}

function addTo(
  target: Float64Array,
  to: number,
  source: Float64Array,
  from: number,
  count: number,
  times: number,
): void {
  for (let index = 0; index < count; index++) {
    target[to + index] = (target[to + index] ?? 0) + times * (source[from + index] ?? 0);
  }
}
