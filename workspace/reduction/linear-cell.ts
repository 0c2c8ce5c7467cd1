// A cell's values, as the transfer functions need them.
import { FARADAY, GAS_CONSTANT } from '../../core/constants.ts';
import { param } from '../../core/params.ts';
import { InputError } from '../../core/problems.ts';
import type { OpenBlock } from '../../runtime/analysis/open-block.ts';
import type { Electrode, Slice } from './transfer-functions.ts';

export const SIDES = ['negative', 'positive'] as const;
export type Side = (typeof SIDES)[number];

/** On a flatter potential the reaction would take for ever to even out, which no few modes can follow. In V. */
const LEAST_SLOPE = 0.05;
const SLOPE_STEP = 0.005;

/** A schedule has a point each time that the stoichiometry or the logarithm of the slope has moved this far. */
const SPACING = { stoichiometry: 0.15, logSlope: 1 };
const MOST_POINTS = 16;
const EDGE = 0.01;

export class LinearCell {
  constructor(
    private readonly block: OpenBlock,
    readonly temperature: number,
  ) {}

  /** An expression over `cell.NAME`. */
  value(expression: string): number {
    return this.block.read(param.number({}), expression);
  }

  /** The reaction that 1 A drives, on average. */
  meanReaction(side: Side): number {
    return (side === 'negative' ? 1 : -1) / this.value(`cell.area * cell.${side}.thickness`);
  }

  stoichiometry(side: Side, soc: number): number {
    return Math.min(Math.max(this.value(`cell.${side}.stoichiometry(${soc})`), EDGE), 1 - EDGE);
  }

  electrode(side: Side, x: number): Electrode {
    const own = (name: string): number => this.value(`cell.${side}.${name}`);
    const rate = own('rateConstant') * this.arrhenius(`${side}.reaction`);
    const electrode = {
      thickness: own('thickness'),
      radius: own('particleRadius'),
      surfaceAreaDensity: own('surfaceAreaDensity'),
      maxConcentration: own('maxConcentration'),
      diffusivity: own(`diffusivity(${x})`) * this.arrhenius(`${side}.diffusivity`),
      solidConductivity: own('conductivity'),
      ionicConductivity: own('transportEfficiency') * this.electrolyte('conductivity'),
      chargeTransferResistance: (GAS_CONSTANT * this.temperature) / (FARADAY ** 2 * rate * Math.sqrt(x * (1 - x))),
      slope: this.slopes(side)(x),
    };
    if (electrode.diffusivity > 0) return electrode;
    throw new InputError(`The ${side} electrode's diffusivity is not above 0 at a stoichiometry of ${x}.`);
  }

  slices(cells: number): Slice[] {
    return ['negative', 'separator', 'positive'].flatMap((region) =>
      new Array<Slice>(cells).fill({
        width: this.value(`cell.${region}.thickness`) / cells,
        porosity: this.value(`cell.${region}.porosity`),
        diffusivity: this.value(`cell.${region}.transportEfficiency`) * this.electrolyte('diffusivity'),
      }),
    );
  }

  saltDiffusivity(): (concentration: number) => number {
    return this.block.read(param.function({ args: ['c'] }), 'cell.electrolyte.diffusivity(c)');
  }

  /** Stoichiometries to fit at, which are closer where the potential bends. */
  schedule(side: Side): number[] {
    const slope = this.slopes(side);
    const grid = Array.from({ length: 99 }, (_, i) => (i + 1) / 100);
    const distances = [0];
    for (const [i, x] of grid.slice(1).entries()) {
      const bend = Math.abs(Math.log(slope(x) / slope(grid[i])));
      distances.push(distances[i] + (x - grid[i]) / SPACING.stoichiometry + Math.min(bend / SPACING.logSlope, 1));
    }
    const gap = Math.max(1, distances[grid.length - 1] / (MOST_POINTS - 2));
    const stretch = (i: number): number => Math.floor(distances[i] / gap);
    return grid.filter((_, i) => i === 0 || i === grid.length - 1 || stretch(i) > stretch(i - 1));
  }

  private slopes(side: Side): (x: number) => number {
    const ocp = this.block.read(param.function({ args: ['x'] }), `cell.${side}.ocp(x)`);
    return (x) => {
      const slope = (ocp(x + SLOPE_STEP) - ocp(x - SLOPE_STEP)) / (2 * SLOPE_STEP);
      return Number.isFinite(slope) ? Math.min(slope, -LEAST_SLOPE) : -LEAST_SLOPE;
    };
  }

  private electrolyte(property: 'conductivity' | 'diffusivity'): number {
    const atRest = this.value(`cell.electrolyte.${property}(cell.electrolyte.initialConcentration)`);
    return atRest * this.arrhenius(`electrolyte.${property}`);
  }

  private arrhenius(property: string): number {
    const energy = this.value(`cell.${property}ActivationEnergy`);
    return Math.exp((energy / GAS_CONSTANT) * (1 / this.value('cell.referenceTemperature') - 1 / this.temperature));
  }
}
