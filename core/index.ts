// All that a block is written with. Built-in blocks import from here alone, so a custom block can do whatever they do.
export {
  type BlockDefinition,
  type BlockType,
  type ContinuousContext,
  defineBlock,
  type InputPort,
  type NumericParams,
  type OutputPort,
  type Ports,
  type SampledContext,
  type SymbolicParams,
} from './block.ts';
export type { Curve } from './cell.ts';
export { FARADAY, GAS_CONSTANT } from './constants.ts';
export { type DataColumn, type DataTable, type DataTableOptions, findColumn } from './data-table.ts';
export { isJsonObject, type Json } from './diagram.ts';
export {
  broadcast,
  differences,
  dot,
  type Expr,
  mean,
  midpoints,
  multiplyMatrix,
  type Operand,
  pick,
  type Signal,
  sum,
} from './expression/expr.ts';
export type { Quantity, SymbolicFunction } from './expression/functions.ts';
export { math } from './expression/math.ts';
export { parseExpression, type Syntax, walkSyntax } from './expression/parse.ts';
export { extendScope, type Scope, trace } from './expression/scope.ts';
export { entry, interpolateCurve, interpolateSurface, interval, type Surface } from './expression/tables.ts';
export * as dense from './linear-algebra/index.ts';
export type {
  Model,
  ModelDirections,
  ModelEquations,
  ModelFactory,
  ModelJacobians,
  ModelPoint,
  ModelRequest,
  ModelShape,
  ModelSource,
} from './model.ts';
export {
  defineParam,
  type Param,
  type ParamContext,
  type ParamOptions,
  type Property,
  param,
  readQuantity,
  refuseValue,
} from './params.ts';
export { didYouMean, InputError, type Problem, quote, within } from './problems.ts';
export { createRandom, type Random } from './random.ts';
export type { SampledBehaviour, Tick } from './sampled.ts';
export type { Action, SystemBuilder } from './system.ts';
export { formatDimension, multiplyUnits, parseUnit, unitsAgree } from './units.ts';
