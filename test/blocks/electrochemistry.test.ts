import { describe, expect, it } from 'vitest';
import { FARADAY, GAS_CONSTANT } from '../../core/constants.ts';
import { driven } from '../reference/cells.ts';
import { solveDiagram } from '../support/simulate.ts';
import { finalOf } from '../support/single-block.ts';

describe('kinetics', () => {
  const state = { ocp: 0.1, surface: 0.3, concentration: 640, temperature: 310 };
  const exchange =
    6.48e-7 * 33133 * Math.sqrt(640 * 0.3 * 0.7) * Math.exp((35000 / GAS_CONSTANT) * (1 / 298.15 - 1 / 310));
  const reaction = 2 * ((3 * 0.75) / 5.86e-6) * exchange * Math.sinh((FARADAY * 0.05) / (2 * GAS_CONSTANT * 310));

  it("butler-volmer gives Chen's reaction current", () => {
    const inputs = { ...state, solidPotential: 0, electrolytePotential: -0.15 };
    expect(finalOf('butler-volmer', {}, inputs, ['reaction']).reaction / reaction).toBeCloseTo(1, 5);
  });

  it('inverse-butler-volmer gives the potential back', () => {
    expect(finalOf('inverse-butler-volmer', {}, { ...state, reaction }, ['potential']).potential).toBeCloseTo(0.15, 6);
  });

  it('arrhenius doubles a rate of 52.9 kJ/mol from 25 to 35 degC', () => {
    const { out } = finalOf('arrhenius', { activationEnergy: '52.9 kJ/mol' }, { temperature: '35 degC', in: 3 }, [
      'out',
    ]);
    expect(out).toBeCloseTo(6, 2);
  });
});

describe('an SPM drawn from primitives', () => {
  it('needs only the electrode typed in, and equals cell/spm', () => {
    const { params, blocks, cell } = driven('spm');
    const diagram = {
      cell,
      params,
      blocks: { load: blocks.load, spread: { type: 'uniform-reaction' }, terminals: { type: 'terminals' } },
      wires: [
        ['load.out', 'spread.current'],
        ['load.out', 'terminals.current'],
      ],
      record: { voltage: 'terminals.voltage' },
    };
    for (const side of ['negative', 'positive']) {
      diagram.blocks[`${side}Particle`] = { type: 'particle/finite-volume', params: { electrode: side } };
      diagram.blocks[`${side}Ocp`] = { type: 'open-circuit-potential', params: { electrode: side } };
      diagram.blocks[`${side}Kinetics`] = { type: 'inverse-butler-volmer', params: { electrode: side } };
      diagram.wires.push(
        [`spread.${side}`, `${side}Particle.reaction`],
        [`spread.${side}`, `${side}Kinetics.reaction`],
        [`${side}Particle.surface`, `${side}Ocp.surface`],
        [`${side}Particle.surface`, `${side}Kinetics.surface`],
        [`${side}Ocp.ocp`, `${side}Kinetics.ocp`],
        [`${side}Kinetics.potential`, `terminals.${side}`],
      );
    }
    const [drawn, library] = [diagram, driven('spm')].map((spm) => solveDiagram(spm, { solver: { stop: 3000 } }).final);
    expect(drawn.voltage).toBeCloseTo(library.voltage, 6);
  });
});

describe('thermal-node and thermal-link', () => {
  it('bring two bodies to their common temperature at the rate G (1/C1 + 1/C2)', () => {
    const { final } = solveDiagram({
      blocks: {
        core: { type: 'thermal-node', params: { heatCapacity: 60, initial: 340 } },
        can: { type: 'thermal-node', params: { heatCapacity: 20, initial: 300 } },
        link: { type: 'thermal-link', params: { conductance: 0.5 } },
      },
      wires: [
        ['core.temperature', 'link.a'],
        ['can.temperature', 'link.b'],
        ['link.intoA', 'core.heat'],
        ['link.intoB', 'can.heat2'],
      ],
      record: { core: 'core.temperature', can: 'can.temperature' },
      solver: { stop: 30, rtol: 1e-9 },
    });
    expect(final.core).toBeCloseTo(330 + 10 / Math.E, 3);
    expect(final.can).toBeCloseTo(330 - 30 / Math.E, 3);
  });
});

describe('electrolyte-drop', () => {
  it('adds the ohmic drop between the collectors to that of the concentration', () => {
    const inputs = { current: 5, collectors: [1200, 800] };
    const { drop, ohmic } = finalOf('electrolyte-drop', { conductivity: 2 }, inputs, ['drop', 'ohmic']);
    const path = 85.2e-6 / (2 * 0.25 ** 1.5) + 12e-6 / 0.47 ** 1.5 + 75.6e-6 / (2 * 0.335 ** 1.5);
    expect(ohmic).toBeCloseTo((5 * path) / (0.065 * 1.58 * 2), 7);
    expect(drop - ohmic).toBeCloseTo(((2 * GAS_CONSTANT * 298.15) / FARADAY) * (1 - 0.2594) * Math.log(1.5), 9);
  });
});
