import type { Observable } from 'rxjs';
import { InputError } from '../core/problems.ts';
import type { ParameterInfo, Run, RunOptions, Simulation, StreamOptions } from './api.ts';
import type { CompiledDiagram } from './compile/diagram.ts';
import type { Channel, Result, Rows, RunEvent, Summary } from './results.ts';
import { toChannel } from './run/recorder.ts';
import { DiagramRun } from './run/run.ts';
import { streamRun } from './run/stream.ts';
import { findOpaqueBlock } from './sensitivity/request.ts';

/** Rows as one array for each channel. */
export function toResult({ channels, count, values }: Rows, summary: Summary): Result {
  const stride = channels.reduce((total, { width }) => total + width, 1);
  const columns = (first: number, width: number): Float64Array => {
    const column = new Float64Array(count * width);
    for (let i = 0; i < count; i++)
      for (let j = 0; j < width; j++) column[i * width + j] = values[i * stride + first + j];
    return column;
  };
  let next = 1;
  const signals = channels.map(({ name, width }) => {
    next += width;
    return [name, columns(next - width, width)];
  });
  return { ...summary, channels, time: columns(0, 1), signals: Object.fromEntries(signals) };
}

export class CompiledSimulation implements Simulation {
  readonly channels: readonly Channel[];
  readonly unknowns: number;
  readonly notes: readonly string[];

  constructor(readonly compiled: CompiledDiagram) {
    this.channels = compiled.recorded.map(toChannel);
    this.unknowns = compiled.system.size;
    this.notes = [...compiled.compilation.notes];
  }

  get isDifferentiable(): boolean {
    return findOpaqueBlock(this.compiled, this.compiled.recorded) === undefined;
  }

  parameter(name: string): ParameterInfo {
    return this.compiled.compilation.table.describe(this.compiled.parameter(name));
  }

  run(options: StreamOptions = {}): Observable<RunEvent> {
    return streamRun(() => this.startWhole(options), options);
  }

  solve(options: RunOptions = {}): Result {
    const run = this.startWhole(options);
    try {
      run.advance(Infinity, Infinity);
      return toResult(run.takeRows(), run.summary());
    } finally {
      run.release();
    }
  }

  start(options: RunOptions = {}): Run {
    return new DiagramRun(this.compiled, options);
  }

  /** A run that goes to its end by itself must have one. */
  private startWhole(options: RunOptions): DiagramRun {
    const { system, diagram } = this.compiled;
    const endsItself = [...system.guards, ...system.schedules].some(({ action }) => action.stop);
    if (endsItself || (options.solver?.stop ?? diagram.solver?.stop) !== undefined)
      return new DiagramRun(this.compiled, options);
    const times = (options.output ?? diagram.output)?.times;
    if (!times?.length) {
      throw new InputError({
        param: 'solver.stop',
        message: 'Nothing ends this run.',
        hint: 'Give it a stop time, such as "solver": { "stop": "1 h" }.',
      });
    }
    const stop = times.reduce((a, b) => Math.max(a, b));
    return new DiagramRun(this.compiled, { ...options, solver: { ...options.solver, stop } });
  }
}
