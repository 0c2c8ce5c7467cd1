import { InputError, type ModelFactory, type ModelRequest, quote } from '../../../core/index.ts';
import { placesOf } from '../setup/signals.ts';

/** Shells are kept this far from empty and full, where the kinetics have no slope. */
const MARGIN = 1e-4;

/** The shells of one electrode's particles, among a model's states. */
export class Shells {
  readonly particles: number;
  private readonly first: number;
  private readonly each: number;
  /** By state: its share of the electrode's lithium. */
  private readonly volumes: Float64Array;

  /** `path` is a particle block, whose `average` tells the shells' volumes whatever its grid is. */
  constructor(factory: ModelFactory, request: ModelRequest, inputs: Float64Array, path: string) {
    const model = factory.create({ ...request, outputs: [`${path}.average`, `${path}.surface`] });
    const places = placesOf(path, model.states);
    const byState = new Float64Array(model.outputs.length * model.states.length);
    model.output(model.initial(), inputs, new Float64Array(model.outputs.length), { byState });
    this.particles = model.outputs.length - 1;
    this.first = places[0];
    this.each = places.length / this.particles;
    this.volumes = byState.slice(0, model.states.length);
    if (!(this.each >= 2 && places.every((place) => this.volumes[place] > 0))) {
      const hint = 'Give the model finite-volume particles.';
      throw new InputError({ param: 'model', message: `${quote(path)} is not made of two or more shells.`, hint });
    }
  }

  /** The place of a particle's outermost shell. */
  outer(particle: number): number {
    return this.first + (particle + 1) * this.each - 1;
  }

  /** Adds to a particle's outer shell as much of `change` as the others can give, and takes it from the core outwards. */
  transfer(states: Float64Array, particle: number, change: number): void {
    const { volumes } = this;
    const outer = this.outer(particle);
    const wanted = allowed(states[outer], change) * volumes[outer];
    let owed = wanted;
    for (let shell = outer - this.each + 1; shell < outer && Math.abs(owed) > 1e-15 * Math.abs(wanted); shell++) {
      const given = allowed(states[shell], -owed / volumes[shell]);
      states[shell] += given;
      owed += given * volumes[shell];
    }
    states[outer] += (wanted - owed) / volumes[outer];
  }

  /** A surface that was raised near to full goes on filling. What it cannot hold goes inwards, and likewise when empty. */
  confine(states: Float64Array): void {
    const { volumes } = this;
    for (let particle = 0; particle < this.particles; particle++) {
      const outer = this.outer(particle);
      for (let shell = outer; shell > outer - this.each + 1; shell--) {
        const excess = states[shell] - Math.min(Math.max(states[shell], MARGIN), 1 - MARGIN);
        if (excess === 0) break;
        states[shell] -= excess;
        states[shell - 1] += (excess * volumes[shell]) / volumes[shell - 1];
      }
    }
  }
}

/** The part of a change that keeps a stoichiometry in range. */
export const allowed = (value: number, change: number): number =>
  change > 0 ? Math.max(0, Math.min(change, 1 - MARGIN - value)) : Math.min(0, Math.max(change, MARGIN - value));
