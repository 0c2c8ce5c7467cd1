import type { Diagram } from '../../core/diagram.ts';
import type { Environment } from '../../core/environment.ts';
import type { CompileOptions, Inspection, Simulation } from '../../runtime/api.ts';

export function compile(_diagram: Diagram, _environment: Environment, _options?: CompileOptions): Simulation {
  throw new Error('There is no runtime yet.');
}

export const inspect = (_diagram: Diagram, _environment: Environment): Inspection => ({
  problems: [],
  blocks: new Map(),
});
