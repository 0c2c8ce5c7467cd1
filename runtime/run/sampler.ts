import type { InputPort, SampledContext } from '../../core/block.ts';
import type { NumericContext } from '../../core/params.ts';
import { describeProblem, InputError, SolverError } from '../../core/problems.ts';
import type { SampledBehaviour, Tick } from '../../core/sampled.ts';
import { Clock, isDue } from '../clock.ts';
import { callBlock } from '../compile/compilation.ts';
import type { SampledBlock } from '../compile/sampling.ts';
import type { Kernel } from '../kernels/program.ts';
import type { Dae } from '../solvers/dae.ts';
import type { Events } from './events.ts';

type Phase = NonNullable<InputPort['read']>;
type Method = 'start' | 'output' | 'update' | 'observe';

/** The inputs that a block reads at one moment of a hit, which lie side by side in `buffer`. */
interface Reader {
  readonly kernel: Kernel;
  readonly buffer: Float64Array;
}

/** One sampled block in one run. */
class Instance {
  readonly path: string;
  readonly behaviour: SampledBehaviour;
  readonly needsSettling: boolean;
  readonly clock?: Clock;
  isHit = false;
  private readonly tick: Tick & { t: number };
  private readonly readers: Partial<Record<Phase, Reader>> = {};
  private readonly held: Float64Array;
  private readonly addresses: readonly number[];

  constructor(
    { leaf, needsSettling }: SampledBlock,
    private readonly dae: Dae,
    numeric: NumericContext,
    host: Pick<Tick, 'stop' | 'warn'>,
  ) {
    const { system, machine } = dae;
    const { path, definition } = leaf;
    const inputs: Record<string, Float64Array> = {};
    for (const phase of ['before', 'now', 'update'] as const) {
      const ports = [...leaf.inputs.values()].filter(({ port }) => (port.read ?? 'now') === phase);
      const signals = ports.map((port) => system.nodesAt(port) ?? []);
      const buffer = share(ports, signals, inputs);
      if (buffer.length > 0) this.readers[phase] = { kernel: machine.kernel(system.probe(signals.flat())), buffer };
    }
    const outputs: Record<string, Float64Array> = {};
    const addresses = [...leaf.outputs.values()].map((port) => system.addresses.get(port) ?? []);
    this.held = share([...leaf.outputs.values()], addresses, outputs);
    this.addresses = addresses.flat();
    this.tick = { t: 0, inputs, outputs, ...host };
    this.path = path;
    this.needsSettling = needsSettling;

    const widths = Object.fromEntries(
      Object.entries({ ...outputs, ...inputs }).map(([name, { length }]) => [name, length]),
    );
    this.behaviour = callBlock({ block: path }, () => {
      const params = Object.entries(definition.params ?? {}).map(([name, param]) => {
        const value = leaf.params[name];
        return [name, value !== undefined && param.toNumeric ? param.toNumeric(value, numeric) : value];
      });
      return definition.sampled?.({
        params: Object.fromEntries(params),
        widths,
        path,
      } as SampledContext) as SampledBehaviour;
    });
    const { period, offset = 0 } = this.behaviour;
    if (period !== undefined && !(period > 0 && offset >= 0)) {
      throw new InputError({ block: path, message: 'A sample time must be above 0, and its offset not below 0.' });
    }
    if (period !== undefined && period < Infinity) this.clock = new Clock(period, offset);
  }

  get nextHit(): number {
    return Math.min(this.clock?.next ?? Infinity, this.behaviour.nextHit?.() ?? Infinity);
  }

  read(phase: Phase): void {
    const reader = this.readers[phase];
    if (!reader) return;
    const values = reader.kernel.run();
    for (let i = 0; i < values.length; i++) reader.buffer[i] = values[i];
  }

  /** Calls a method, and hands on the outputs. True if they changed. */
  call(method: Method): boolean {
    const { dae, held, addresses } = this;
    this.tick.t = dae.time;
    try {
      this.behaviour[method]?.(this.tick);
    } catch (error) {
      if (error instanceof InputError) throw error.at({ block: this.path });
      throw new SolverError(dae.time, {
        block: this.path,
        message: error instanceof Error ? error.message : String(error),
      });
    }
    let hasChanged = false;
    for (let i = 0; i < held.length; i++) hasChanged = dae.write(addresses[i], held[i]) || hasChanged;
    return hasChanged;
  }

  /** Takes its outputs back from memory. */
  reload(): void {
    for (const [i, address] of this.addresses.entries()) this.held[i] = this.dae.memory[address];
    if (this.clock) this.clock.moveBeyond(this.dae.time);
  }
}

/** One array for several ports, with a view of it for each in `views`. */
function share(
  ports: readonly { name: string }[],
  contents: readonly (readonly number[])[],
  views: Record<string, Float64Array>,
) {
  const buffer = new Float64Array(contents.reduce((total, { length }) => total + length, 0));
  let start = 0;
  for (const [i, { name }] of ports.entries()) {
    views[name] = buffer.subarray(start, start + contents[i].length);
    start += contents[i].length;
  }
  return buffer;
}

/** Runs the sampled blocks at their hits. */
export class Sampler {
  nextTime = Infinity;
  private readonly instances: readonly Instance[];
  private readonly observers: readonly Instance[];
  /** Some output has changed, and the rest of the diagram has not followed yet. */
  private isUnsettled = false;

  constructor(
    blocks: readonly SampledBlock[],
    private readonly dae: Dae,
    private readonly events: Events,
    numeric: NumericContext,
    warn: (message: string) => void,
  ) {
    this.instances = blocks.map((sampled) => {
      const block = sampled.leaf.path;
      return new Instance(sampled, dae, numeric, {
        stop(reason) {
          events.stop ??= { kind: 'end', reason, time: dae.time, block };
        },
        warn: (message) => warn(describeProblem({ block, message })),
      });
    });
    this.observers = this.instances.filter(({ behaviour }) => behaviour.observe);
  }

  /** Each block's state, by path. */
  states(): Map<string, object> {
    return new Map(this.instances.flatMap(({ path, behaviour: { state } }) => (state ? [[path, state] as const] : [])));
  }

  start(): void {
    for (const instance of this.instances) instance.call('start');
    this.findNextTime();
  }

  /** Goes on from a state that was restored. */
  resume(): void {
    for (const instance of this.instances) instance.reload();
    this.findNextTime();
  }

  /** Before anything happens at an instant. */
  enter(isFirst: boolean): void {
    const { instances } = this;
    if (!isFirst) this.observe();
    for (let i = 0; i < instances.length; i++) {
      instances[i].isHit = isDue(instances[i].nextHit, this.dae.time);
      if (instances[i].isHit) instances[i].read('before');
    }
  }

  /** Runs the outputs of the blocks that are hit, in order, then their updates. */
  runHits(): void {
    const { instances } = this;
    for (let i = 0; i < instances.length; i++) {
      const instance = instances[i];
      if (!instance.isHit) continue;
      if (instance.needsSettling) this.settle();
      instance.read('now');
      this.isUnsettled = instance.call('output') || this.isUnsettled;
    }
    this.settle();
    for (let i = 0; i < instances.length; i++) if (instances[i].isHit) instances[i].read('update');
    for (let i = 0; i < instances.length; i++) {
      const instance = instances[i];
      if (!instance.isHit) continue;
      if (instance.behaviour.update) this.isUnsettled = instance.call('update') || this.isUnsettled;
      instance.clock?.moveBeyond(this.dae.time);
    }
    this.settle();
    this.observe();
    this.settle();
    this.findNextTime();
  }

  private observe(): void {
    for (let i = 0; i < this.observers.length; i++) {
      const observer = this.observers[i];
      observer.read('before');
      observer.read('now');
      observer.read('update');
      this.isUnsettled = observer.call('observe') || this.isUnsettled;
    }
  }

  private settle(): void {
    if (!this.isUnsettled) return;
    this.isUnsettled = false;
    this.events.refresh();
    this.events.resolve();
  }

  private findNextTime(): void {
    this.nextTime = Infinity;
    for (let i = 0; i < this.instances.length; i++) this.nextTime = Math.min(this.nextTime, this.instances[i].nextHit);
  }
}
