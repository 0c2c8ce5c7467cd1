import {
  defineBlock,
  InputError,
  math,
  mean,
  type Operand,
  param,
  type Signal,
  type SymbolicParams,
  type SystemBuilder,
} from '../../core/index.ts';
import { area, material, ocp, REACTION_DOC, referenceTemperature, temperatureInput } from './properties.ts';

const branch = (name: string, doc: string) =>
  param.function({ args: ['x'], unit: 'V', optional: true, default: `cell.{electrode}.${name}(x)`, doc });

const hysteresisParams = {
  lithiationOcp: branch('lithiationOcp', 'With hysteresis: the potential after a long lithiation.'),
  delithiationOcp: branch('delithiationOcp', 'With hysteresis: the potential after a long delithiation.'),
  hysteresisDecay: param.number({
    unit: '1',
    min: 0,
    optional: true,
    default: 'cell.{electrode}.hysteresisDecay',
    doc: "How fast the state h nears a branch. Without it, the sign of the cell's current picks the branch at once.",
  }),
  initialHysteresis: param.number({
    unit: '1',
    min: -1,
    max: 1,
    optional: true,
    default: 'cell.{electrode}.initialHysteresis',
    doc: 'The first h: -1 after lithiation, 1 after delithiation, and otherwise 0.',
  }),
  chargeDensity: param.number({
    unit: 'C/m3',
    positive: true,
    optional: true,
    default: 'faraday * cell.{electrode}.activeFraction * cell.{electrode}.maxConcentration',
    doc: 'For `hysteresisDecay`: the charge between stoichiometries 0 and 1, per volume of electrode.',
  }),
  area: { ...area, optional: true },
};

/** The current per area of electrode over which a potential with no memory changes branch, as in PyBaMM. */
const SWITCHING_DENSITY = 0.02;

/** The state h, which is 0 where nothing is wired to move it. */
function hysteresisState(
  params: SymbolicParams<typeof hysteresisParams> & { readonly electrode: string },
  { reaction, current }: { readonly reaction?: Signal; readonly current?: Signal },
  system: SystemBuilder,
): Operand {
  const { hysteresisDecay: decay, chargeDensity, initialHysteresis: initial = 0 } = params;
  if (!decay) {
    const delithiation = params.electrode.startsWith('negative') ? 1 : -1;
    return current ? math`tanh(${current} * (${delithiation / SWITCHING_DENSITY} / ${params.area ?? 1}))` : 0;
  }
  if (!reaction) return initial;
  if (!chargeDensity) throw new InputError({ param: 'chargeDensity', message: 'It needs a value.' });
  const h = system.state('hysteresis', { width: reaction.length, unit: '1', initial, min: -1, max: 1 });
  system.derivative(h, math`(${decay} / (2 * ${chargeDensity})) * (${reaction} - abs(${reaction}) * ${h})`);
  return h;
}

export const openCircuitPotential = defineBlock({
  type: 'open-circuit-potential',
  family: 'electrochemistry',
  doc: `An electrode's potential against lithium at equilibrium.

A material with two branches has hysteresis: its potential lies between them, at a state h that the reaction moves
(Axen et al. 2022).`,
  equations: [
    String.raw`U = U_\mathrm{ref}(x) + (T - T_\mathrm{ref})\frac{\partial U}{\partial T}(x)`,
    String.raw`U_\mathrm{ref} = \frac{1 + h}{2}U_\mathrm{delith} + \frac{1 - h}{2}U_\mathrm{lith}, ` +
      String.raw`\quad \frac{dh}{dt} = \frac{\gamma}{2q}\left(J - |J|\,h\right)`,
  ],
  params: {
    electrode: material,
    ocp,
    entropicCoefficient: param.function({
      args: ['x'],
      unit: 'V/K',
      default: 'cell.{electrode}.entropicCoefficient(x)',
      doc: "The potential's slope with temperature, at stoichiometry x.",
    }),
    referenceTemperature,
    ...hysteresisParams,
  },
  ports: () => ({
    inputs: {
      surface: { unit: '1', width: 'shared', doc: 'The surface stoichiometry.' },
      average: { unit: '1', optional: true, doc: 'The mean stoichiometry; that of `surface` while it is unwired.' },
      temperature: temperatureInput,
      reaction: { unit: 'A/m3', width: 'shared', optional: true, doc: `For hysteresis. ${REACTION_DOC}` },
      current: { unit: 'A', optional: true, doc: 'The cell current, for hysteresis with no decay constant.' },
    },
    outputs: {
      ocp: { unit: 'V', width: 'shared', doc: 'At the surface stoichiometry.' },
      equilibrium: { unit: 'V', width: 'shared', doc: 'The same without hysteresis, whose loss is heat.' },
      entropic: { unit: 'V/K', width: 'shared', doc: 'Its slope with temperature.' },
      rested: { unit: 'V', doc: 'At the mean stoichiometry: where a long rest would leave the electrode.' },
    },
  }),
  continuous({ params, inputs, system }) {
    const { surface, average = mean(surface) } = inputs;
    const { lithiationOcp, delithiationOcp } = params;
    const warming = inputs.temperature ? math`${inputs.temperature} - ${params.referenceTemperature}` : 0;
    const warmed = (potential: Signal, x: Signal): Signal =>
      math`${potential} + ${warming} * ${params.entropicCoefficient(x)}`;
    const equilibrium = warmed(params.ocp(surface), surface);
    const entropic = params.entropicCoefficient(surface);
    if (!lithiationOcp && !delithiationOcp) {
      return { ocp: equilibrium, equilibrium, entropic, rested: warmed(params.ocp(average), average) };
    }
    if (!lithiationOcp || !delithiationOcp) {
      throw new InputError('Hysteresis needs both "lithiationOcp" and "delithiationOcp".');
    }
    const between = (x: Signal, h: Operand): Signal =>
      warmed(math`((1 + ${h}) * ${delithiationOcp(x)} + (1 - ${h}) * ${lithiationOcp(x)}) / 2`, x);
    const h = hysteresisState(params, inputs, system);
    const rested = between(average, params.hysteresisDecay ? math`mean(${h})` : 0);
    return { ocp: between(surface, h), equilibrium, entropic, rested };
  },
});
