import { defineBlock, math, type Operand, param, type Signal } from '../../core/index.ts';
import { grid, regionMean } from '../electrochemistry/grid.ts';
import { area, currentInput, REACTION_DOC, thicknessOf } from '../electrochemistry/properties.ts';

const profile = (unit: string, doc: string) => ({ unit, width: 'any', optional: true, doc }) as const;

const reaction = { unit: 'A/m3', width: 'any', doc: REACTION_DOC } as const;
const ocp = { unit: 'V', width: 'any', doc: 'The open-circuit potential at the surface.' } as const;
const entropic = profile('V/K', 'Its slope with temperature; 0 if unwired.');
const potential = profile(
  'V',
  'Solid less electrolyte potential. While it is unwired, the reaction heat counts as ohmic.',
);
const total = profile('A/m3', 'All that crosses into the electrolyte; the reaction alone while it is unwired.');
const mixing = { unit: 'W', optional: true, doc: "That electrode's heat of mixing; 0 if unwired." } as const;
const blend = {
  unit: 'W',
  width: 3,
  optional: true,
  doc: 'The heat of its further materials, from `blend-totals`.',
} as const;

const SIDES = ['negative', 'positive'] as const;

type Side = (typeof SIDES)[number];

export const heatSources = defineBlock({
  type: 'heat-sources',
  family: 'thermal',
  doc: `The heat that a cell makes, from its energy balance.

Whatever the reactions release and the terminals do not deliver is irreversible heat: the sum of the reaction, ohmic
and contact heat. The reversible heat is that of the reactions' entropy. The particles give the heat of mixing.`,
  equations: [
    String.raw`Q_\mathrm{rxn} = A\int J\,(\phi_s - \phi_e - U)\,dx, \quad Q_\mathrm{contact} = R_c I^2`,
    String.raw`Q_\mathrm{ohm} = -A\int J_\mathrm{total}\,(\phi_s - \phi_e)\,dx - I V - Q_\mathrm{contact}`,
    String.raw`Q_\mathrm{rev} = A\int J\,T\frac{\partial U}{\partial T}\,dx`,
  ],
  params: {
    negativeThickness: thicknessOf('negative'),
    positiveThickness: thicknessOf('positive'),
    area,
    grid,
    contactResistance: param.number({
      unit: 'Ohm',
      min: 0,
      optional: true,
      default: 'cell.contactResistance',
      doc: 'It tells the contact heat from the ohmic heat, and does not change their sum.',
    }),
  },
  ports: () => ({
    inputs: {
      current: currentInput,
      voltage: { unit: 'V', doc: 'The terminal voltage.' },
      temperature: { unit: 'K', doc: "The cell's temperature." },
      negativeReaction: reaction,
      negativeTotal: total,
      negativePotential: potential,
      negativeOcp: ocp,
      negativeEntropic: entropic,
      negativeMixing: mixing,
      negativeBlend: blend,
      positiveReaction: reaction,
      positiveTotal: total,
      positivePotential: potential,
      positiveOcp: ocp,
      positiveEntropic: entropic,
      positiveMixing: mixing,
      positiveBlend: blend,
      side: { unit: 'W', optional: true, doc: 'The heat of side reactions.' },
    },
    outputs: {
      heat: { unit: 'W', doc: 'All the heat.' },
      irreversible: { unit: 'W', doc: 'Reaction, ohmic and contact heat.' },
      reaction: { unit: 'W', doc: 'From the overpotentials, with those of films, hysteresis and side reactions.' },
      ohmic: { unit: 'W', doc: 'From the currents in the solids and the electrolyte.' },
      contact: { unit: 'W', doc: 'From the contact resistance.' },
      reversible: { unit: 'W', doc: 'Entropic heat, which changes sign with the current.' },
      mixing: { unit: 'W', doc: 'The heat of mixing in both electrodes, which goes on at rest.' },
    },
  }),
  continuous({ params, inputs }) {
    const ofBoth = (part: (side: Side) => Operand): Signal => math`${part('negative')} + ${part('positive')}`;
    const integral = (density: (side: Side) => Signal): Signal =>
      ofBoth(
        (side) => math`(${params.area} * ${params[`${side}Thickness`]}) * ${regionMean(params.grid, density(side))}`,
      );
    const ofBlends = (part: number): Signal => ofBoth((side) => inputs[`${side}Blend`]?.[part] ?? 0);
    const potentialOf = (side: Side): Signal => inputs[`${side}Potential`] ?? inputs[`${side}Ocp`];
    const own = (side: Side): Signal => inputs[`${side}Reaction`];

    // Written so that the potentials drop out where the reaction is all that flows, which keeps the Jacobian small.
    const released = integral((side) => {
      const bypassing = math`${inputs[`${side}Total`] ?? own(side)} - ${own(side)}`;
      return math`-${own(side)} * ${inputs[`${side}Ocp`]} - ${bypassing} * ${potentialOf(side)}`;
    });
    const others = math`${inputs.side ?? 0} + ${ofBlends(0)}`;
    const irreversible = math`${released} + ${others} - ${inputs.current} * ${inputs.voltage}`;
    const reaction = math`${integral((side) => math`${own(side)} * (${potentialOf(side)} - ${inputs[`${side}Ocp`]})`)} + ${others}`;
    const contact = math`${params.contactResistance ?? 0} * ${inputs.current} ^ 2`;
    const entropy = integral((side) => math`${own(side)} * ${inputs[`${side}Entropic`] ?? 0}`);
    const reversible = math`${inputs.temperature} * ${entropy} + ${ofBlends(1)}`;
    const mixing = math`${ofBoth((side) => inputs[`${side}Mixing`] ?? 0)} + ${ofBlends(2)}`;
    const ohmic = math`${irreversible} - ${reaction} - ${contact}`;
    return {
      heat: math`${irreversible} + ${reversible} + ${mixing}`,
      irreversible,
      reaction,
      ohmic,
      contact,
      reversible,
      mixing,
    };
  },
});
