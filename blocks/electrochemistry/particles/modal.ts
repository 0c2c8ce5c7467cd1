import {
  type BlockType,
  broadcast,
  defineBlock,
  differences,
  dot,
  type Expr,
  math,
  multiplyMatrix,
  type Param,
  param,
  type Signal,
  type SymbolicParams,
} from '../../../core/index.ts';
import { arrheniusFactor } from '../arrhenius.ts';
import { cellsBetween } from '../chebyshev.ts';
import { regionMean } from '../grid.ts';
import {
  finishParticle,
  initialStoichiometry,
  type Particle,
  particleParams,
  particlePorts,
  sites,
  solidDiffusivity,
  surfaceFlux,
} from '../particle.ts';
import { enclosedByParabola, type Modes, sharedShapes } from './modes.ts';
import { type ParticleContext, surfaceInflow } from './shells.ts';

/** One particle's mean stoichiometry, and what each mode adds to that at the surface. */
interface ModalState {
  readonly average: Expr;
  readonly amplitudes: Signal;
  /** The slope that the flux asks for at the surface, times the radius. */
  readonly slope: Expr;
  /** D/R². */
  readonly pace: Expr;
}

const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

function declareStates(context: ParticleContext, { rates, weights }: Modes): ModalState[] {
  const { params, inputs, system } = context;
  const [width, count] = [inputs.reaction.length, rates.length];
  const temperature = inputs.temperature ?? params.referenceTemperature;
  const averages = system.state('stoichiometry', {
    width,
    unit: '1',
    initial: initialStoichiometry(params),
    min: 0,
    max: 1,
  });
  system.derivative(averages, surfaceInflow(context));

  const factor = math`${inputs.diffusivityFactor ?? 1} * ${arrheniusFactor(params, temperature)} / ${params.radius} ^ 2`;
  const paces = broadcast(math`${factor} * ${solidDiffusivity(params, averages, temperature)}`, width);
  const slopes = math`${surfaceFlux(params, inputs.reaction)} * (-1 / (${paces} * ${params.radius}))`;
  const all = count > 0 ? system.state('modes', { width: width * count, unit: '1', initial: 0 }) : [];
  return averages.map((average, i) => {
    const amplitudes = all.slice(i * count, (i + 1) * count);
    if (count > 0)
      system.derivative(amplitudes, math`(${rates} * ${paces[i]}) * (${weights} * ${slopes[i]} - ${amplitudes})`);
    return { average, amplitudes, slope: slopes[i], pace: paces[i] };
  });
}

/**
 * The modes are like resistors in series, each with a capacitor across it. Each turns the lithium that passes through
 * it, times its part of the fall in potential from the mean to the surface, into heat. This is over F and the sites.
 */
function dissipation(particle: Particle, modes: Modes, { average, amplitudes, slope, pace }: ModalState): Signal {
  const levels = [average];
  for (const [k, step] of [...amplitudes, ...math`${modes.direct} * ${slope}`].entries()) {
    levels.push(...math`${levels[k]} + ${step}`);
  }
  const flows = [...amplitudes.flatMap((amplitude, k) => math`${amplitude} / ${modes.weights[k]}`), slope];
  return math`-3 * ${pace} * ${dot(flows, differences(broadcast(particle.ocp(withinRange(levels)), levels.length)))}`;
}

/** For each shell, the weights of the mean, the amplitudes and the slope. Under a steady flux they give the parabola. */
function profileRows(modes: Modes, radii: readonly number[]): number[][] {
  const lag = modes.direct + total(modes.weights);
  const enclosed = (radius: number): number[] => {
    const shapes = modes.enclosed?.(radius) ?? sharedShapes(modes, radius);
    const rest = lag * enclosedByParabola(radius) - total(shapes.map((shape, k) => shape * modes.weights[k]));
    return [radius ** 3, ...shapes, rest];
  };
  return cellsBetween([0, ...radii]).map(([from, to]) => {
    const inside = enclosed(from);
    return enclosed(to).map((value, k) => (value - inside[k]) / (to ** 3 - from ** 3));
  });
}

/**
 * A large current can make the surface jump past empty or full. The run then ends, but its last row must exist.
 * The corners are rounded over 0.0002, for the sake of Newton's method.
 */
const withinRange = (x: Signal): Signal => math`(1 + sqrt(${x} ^ 2 + 4e-8) - sqrt((1 - ${x}) ^ 2 + 4e-8)) / 2`;

interface ModalDefinition<P extends Record<string, Param>> {
  readonly type: string;
  readonly doc: string;
  readonly equations?: readonly string[];
  /** Beside those that every particle has. */
  readonly params: P;
  modes(params: SymbolicParams<P> & Particle): Modes;
}

const nr = param.integer({ min: 1, max: 1000, default: 20, doc: 'Shells in the `shells` output, and nothing else.' });

/** A particle that is its mean stoichiometry and a few first-order lags. Its diffusivity is that at the mean. */
export function defineModalParticle<P extends Record<string, Param>>(definition: ModalDefinition<P>): BlockType {
  const { modes: modesFor, params: own, ...description } = definition;
  return defineBlock({
    ...description,
    family: 'electrochemistry',
    params: { ...particleParams, nr, ...(own as object) },
    ports: particlePorts,
    continuous(context) {
      const { params, system } = context;
      const modes = modesFor(params as SymbolicParams<P> & typeof params);
      const particles = declareStates(context, modes);
      const terms = particles.map(({ average, amplitudes, slope }) => [average, ...amplitudes, slope]);
      // A flux that has no part in the surface must not appear in it, or it would close an algebraic loop.
      const surfaceRow = [1, ...modes.rates.map(() => 1), ...(modes.direct === 0 ? [] : [modes.direct])];
      const surface = terms.flatMap((term) => dot(surfaceRow, term.slice(0, surfaceRow.length)));
      const mixing = (): Signal =>
        regionMean(
          params.grid,
          particles.flatMap((state) => dissipation(params, modes, state)),
        );
      const radii = Array.from({ length: params.nr }, (_, i) => (i + 1) / params.nr);
      const rows = profileRows(modes, radii);
      return {
        ...finishParticle(
          system,
          params,
          surface,
          particles.map(({ average }) => average),
        ),
        surface: modes.direct === 0 ? surface : withinRange(surface),
        heat: params.heatOfMixing ? math`(faraday * ${sites(params)}) * ${mixing()}` : 0,
        shells: terms.flatMap((term) => multiplyMatrix(rows, term)),
        radii,
      };
    },
  });
}
