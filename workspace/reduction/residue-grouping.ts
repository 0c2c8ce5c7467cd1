import Complex from 'complex.js';
import { groupedModes } from '../../blocks/reduced/grouping.ts';
import { FARADAY } from '../../core/constants.ts';
import { didYouMean, InputError, quote } from '../../core/problems.ts';
import type { ReduceOptions } from './api.ts';
import { type LinearCell, SIDES, type Side } from './linear-cell.ts';
import { fitRows, refinePoles, sample } from './modal-fit.ts';
import { type SaltCorrection, saltCorrection } from './salt-correction.ts';
import { type Electrode, electrodeResponse, saltResponse } from './transfer-functions.ts';

/** Mesh cells across each region, in the profiles. They cost no states. */
export const CELLS = 8;
const MOST_MODES = 12;
const USUAL_ORDERS = { negative: 5, positive: 5, electrodes: 5, electrolyte: 1 } as const;
/** The fits reach this far below the slowest mode. */
const BELOW_SLOWEST = 40;

type Part = keyof typeof USUAL_ORDERS;

/** Rows over a part's modes and then the current. */
type Rows = number[][];

export interface ElectrodeFit {
  /** Whose modes it uses. */
  readonly part: Part;
  readonly points: readonly number[];
  /** For each point. Profiles run from the negative side to the positive one. */
  readonly lag: Rows[];
  readonly spread: Rows[];
  readonly reaction: Rows[];
}

export interface ModalCell {
  readonly poles: ReadonlyMap<Part, readonly number[]>;
  readonly electrodes: Readonly<Record<Side, ElectrodeFit>>;
  readonly concentration: Rows;
  readonly correction?: SaltCorrection;
}

/** The parts that the options ask for, each with its poles or their number. */
function partsOf({ orders = {}, poles = {} }: ReduceOptions): Map<Part, number | readonly number[]> {
  const named = typeof orders === 'number' ? {} : orders;
  const names = [...Object.keys(named), ...Object.keys(poles)];
  const parts: Part[] = names.includes('electrodes') ? ['electrodes', 'electrolyte'] : [...SIDES, 'electrolyte'];
  const odd = names.find((name) => !parts.includes(name as Part));
  if (odd !== undefined) {
    const hint = didYouMean(odd, parts) ?? 'The parts are electrolyte, and either electrodes or negative and positive.';
    throw new InputError({ message: `The reduced cell has no part ${quote(odd)}.`, hint });
  }
  return new Map(
    parts.map((part): [Part, number | readonly number[]] => {
      const usual = typeof orders === 'number' && part !== 'electrolyte' ? orders : USUAL_ORDERS[part];
      const order = poles[part]?.length ?? named[part] ?? usual;
      if (!(Number.isInteger(order) && order >= 1 && order <= MOST_MODES)) {
        throw new InputError(`The part ${quote(part)} can have 1 to ${MOST_MODES} modes, not ${order}.`);
      }
      if (poles[part]?.some((pole) => !(pole < 0 && pole > -Infinity))) {
        throw new InputError(`The poles of ${quote(part)} must be numbers below 0.`);
      }
      return [part, poles[part] ?? order];
    }),
  );
}

const pace = ({ diffusivity, radius }: Electrode): number => diffusivity / radius ** 2;
const SLOWEST_MODE = groupedModes(1, 20).rates[0];

/** Of diffusion in the particles, or of the exchange of lithium between them if that is slower. */
function slowestRate(electrode: Electrode): number {
  const { thickness, radius, surfaceAreaDensity, maxConcentration, ionicConductivity, solidConductivity } = electrode;
  const capacitance = (FARADAY * maxConcentration * surfaceAreaDensity * radius) / (3 * -electrode.slope);
  const rails = (thickness / Math.PI) ** 2 * (1 / ionicConductivity + 1 / solidConductivity);
  const resistance = rails + electrode.chargeTransferResistance / surfaceAreaDensity;
  return Math.min(SLOWEST_MODE * pace(electrode), 1 / (resistance * capacitance));
}

/** The poles are fitted at `soc`. The rest is fitted there too, or else at each point of a schedule. */
export function groupResidues(cell: LinearCell, soc: number, isScheduled: boolean, options: ReduceOptions): ModalCell {
  const { bandwidth = 10 } = options;
  if (!(bandwidth > 0 && bandwidth <= 1000))
    throw new InputError('The bandwidth must be above 0, and at most 1000 Hz.');
  const highest = 2 * Math.PI * bandwidth;
  const lowestFor = (rate: number): number => Math.min(rate, highest) / BELOW_SLOWEST;
  const wanted = partsOf(options);
  const [negative, positive] = SIDES.map((side) => cell.electrode(side, cell.stoichiometry(side, soc)));
  const design = { negative, positive };

  const slices = cell.slices(CELLS);
  const [intoNegative, intoPositive] = SIDES.map(
    (side) => (cell.meanReaction(side) * cell.value('1 - cell.electrolyte.transferenceNumber')) / FARADAY,
  );
  const salt = (s: Complex): Complex[] => {
    const sources = [
      ...electrodeResponse(negative, CELLS, s).reaction.map((share) => share.mul(intoNegative)),
      ...new Array<Complex>(CELLS).fill(Complex.ZERO),
      ...electrodeResponse(positive, CELLS, s)
        .reaction.map((share) => share.mul(intoPositive))
        .toReversed(),
    ];
    return saltResponse(slices, sources, s);
  };
  const crossing = slices.reduce(
    (total, slice) => total + slice.width * Math.sqrt(slice.porosity / slice.diffusivity),
    0,
  );
  const saltRate = (Math.PI / crossing) ** 2;
  const saltResponses = sample(salt, lowestFor(saltRate), highest);

  const fitPoles = (part: Part, order: number): number[] => {
    if (part === 'electrolyte') {
      return refinePoles(
        saltResponses,
        Array.from({ length: order }, (_, k) => -saltRate * 4 ** k),
      );
    }
    const members = part === 'electrodes' ? [negative, positive] : [design[part]];
    const slowest = Math.min(...members.map(pace));
    const lowest = lowestFor(Math.min(...members.map(slowestRate)));
    const settled = members.map((electrode) => electrodeResponse(electrode, CELLS, new Complex(lowest)));
    // The lag makes most of the voltage. However large the spread is, it counts for less.
    const weighted = (s: Complex): Complex[] =>
      members.flatMap((electrode, i) => {
        const { lag, spread, reaction } = electrodeResponse(electrode, CELLS, s);
        const size = settled[i].lag.abs();
        const spreadSize = CELLS * Math.max(size, ...settled[i].spread.map((local) => local.abs()));
        return [
          lag.div(size),
          ...spread.map((local) => local.div(spreadSize)),
          ...reaction.map((share) => share.div(2 * CELLS)),
        ];
      });
    const { rates } = groupedModes(order, Math.min((2 * highest) / slowest, 1e10));
    return refinePoles(
      sample(weighted, lowest, highest),
      rates.map((rate) => -rate * slowest),
    );
  };
  const poles = new Map(
    [...wanted].map(([part, given]) => [part, typeof given === 'number' ? fitPoles(part, given) : given]),
  );

  const fitElectrode = (side: Side): ElectrodeFit => {
    const part = poles.has(side) ? side : 'electrodes';
    const points = isScheduled ? cell.schedule(side) : [cell.stoichiometry(side, soc)];
    const mean = cell.meanReaction(side);
    const lowest = lowestFor(slowestRate(design[side]));
    const fits = points.map((x) => {
      const electrode = cell.electrode(side, x);
      const respond = (s: Complex): Complex[] => {
        const { lag, spread, reaction } = electrodeResponse(electrode, CELLS, s);
        return [lag, ...spread, ...reaction].map((value) => value.mul(mean));
      };
      return fitRows(sample(respond, lowest, highest), poles.get(part) ?? []);
    });
    const profile = (first: number): Rows[] =>
      fits.map((rows) => rows.slice(first, first + CELLS)).map((rows) => (side === 'negative' ? rows : rows.reverse()));
    return {
      part,
      points,
      lag: fits.map((rows) => rows.slice(0, 1)),
      spread: profile(1),
      reaction: profile(1 + CELLS),
    };
  };
  const atRest = cell.value('cell.electrolyte.initialConcentration');
  return {
    poles,
    electrodes: { negative: fitElectrode('negative'), positive: fitElectrode('positive') },
    concentration: fitRows(saltResponses, poles.get('electrolyte') ?? []),
    correction: isScheduled ? saltCorrection(slices, saltResponses.steady, atRest, cell.saltDiffusivity()) : undefined,
  };
}
