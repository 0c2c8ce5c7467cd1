import { type Diagram, joinPath } from '../core/diagram.ts';
import type { Environment } from '../core/environment.ts';
import { InputError } from '../core/problems.ts';
import type { CompileOptions, InspectedBlock, InspectedPort, Inspection, Simulation } from './api.ts';
import type { Compilation } from './compile/compilation.ts';
import { attemptCompile } from './compile/diagram.ts';
import type { FlatBlock, LeafBlock, Terminal } from './compile/flat.ts';
import type { Wiring } from './compile/wiring.ts';
import { CompiledModel } from './model/source.ts';
import { CompiledSimulation } from './simulation.ts';

export type * from './api.ts';
export type * from './results.ts';
export { sensitivityName } from './results.ts';
export { METHODS } from './solvers/methods.ts';

/** Compiles a diagram, or throws an `InputError` with every fault that was found. */
export function compile(diagram: Diagram, environment: Environment, options: CompileOptions = {}): Simulation {
  const { problems, compiled } = attemptCompile(diagram, environment, options);
  if (!compiled) throw new InputError(problems);
  const began = performance.now();
  // Taking a machine chooses the pivots, which belongs to compiling and not to the first run.
  compiled.pool.release(compiled.pool.take());
  compiled.compileMs += performance.now() - began;
  return new CompiledSimulation(compiled);
}

function inspectBlock(block: FlatBlock | LeafBlock, wiring: Wiring, compilation: Compilation): InspectedBlock {
  const describe = (terminal: Terminal): InspectedPort => {
    const { optional, doc, labels, width } = terminal.port;
    const known = terminal.isInput ? wiring.inputWidth(terminal) : wiring.widthOf(terminal);
    const declared = terminal.leaf && typeof (width ?? 1) === 'number' ? ((width as number) ?? 1) : 0;
    return {
      unit: wiring.unitOf(terminal),
      width: (known || declared) * (block.copies ?? 1),
      optional: optional || terminal.fallback !== undefined,
      doc,
      labels,
    };
  };
  const ports = (terminals: Map<string, Terminal>): Record<string, InspectedPort> =>
    Object.fromEntries(
      [...terminals].filter(([, { port }]) => !port.internal).map(([name, port]) => [name, describe(port)]),
    );
  const params = Object.keys(block.definition?.params ?? {}).flatMap((name) => {
    const parameter = compilation.parameters.get(joinPath(block.path, name));
    return parameter ? [[name, compilation.table.describe(parameter)]] : [];
  });
  const models = Object.entries('params' in block ? block.params : {}).flatMap(([name, value]) =>
    value instanceof CompiledModel ? [[name, value.type]] : [],
  );
  const { type, definition, file } = block;
  return {
    type,
    definition,
    file,
    inputs: ports(block.inputs),
    outputs: ports(block.outputs),
    params: Object.fromEntries(params),
    models: Object.fromEntries(models),
  };
}

/** Says what can be said about a diagram, however faulty it is. It emits no code. */
export function inspect(diagram: Diagram, environment: Environment, options: CompileOptions = {}): Inspection {
  const { problems, wiring, compilation } = attemptCompile(diagram, environment, options);
  const blocks = wiring
    ? [...wiring.flat.blocks].map(([path, block]) => [path, inspectBlock(block, wiring, compilation)] as const)
    : [];
  return { problems, blocks: new Map(blocks) };
}
