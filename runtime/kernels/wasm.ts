// Just enough of the WebAssembly binary format (WebAssembly Core Specification 2.0, chapter 5).

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;

export const OP = {
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  branchIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  i32Load: 0x28,
  f64Load: 0x2b,
  f64Store: 0x39,
  i32Const: 0x41,
  f64Const: 0x44,
  i32IsZero: 0x45,
  i32Below: 0x49,
  equal: 0x61,
  unequal: 0x62,
  less: 0x63,
  atMost: 0x65,
  i32Add: 0x6a,
  i32Sub: 0x6b,
  i32And: 0x71,
  i32Or: 0x72,
  i32ShiftLeft: 0x74,
  i32ShiftRight: 0x76,
  abs: 0x99,
  neg: 0x9a,
  floor: 0x9c,
  sqrt: 0x9f,
  add: 0xa0,
  sub: 0xa1,
  mul: 0xa2,
  div: 0xa3,
  min: 0xa4,
  max: 0xa5,
  f64FromI32: 0xb7,
};

export const NO_RESULT = 0x40;
export const I32_FROM_F64_SATURATING = [0xfc, 0x03];

const floatBytes = new DataView(new ArrayBuffer(8));

export class ByteWriter {
  private buffer = new Uint8Array(256);
  length = 0;

  byte(value: number): this {
    if (this.length === this.buffer.length) this.reserve(1);
    this.buffer[this.length++] = value;
    return this;
  }

  bytes(values: ArrayLike<number>): this {
    this.reserve(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
    return this;
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  float(value: number): this {
    floatBytes.setFloat64(0, value, true);
    for (let i = 0; i < 8; i++) this.byte(floatBytes.getUint8(i));
    return this;
  }

  /** Preceded by its length. */
  sized(values: ArrayLike<number>): this {
    return this.unsigned(values.length).bytes(values);
  }

  name(text: string): this {
    return this.sized(Array.from(text, (letter) => letter.charCodeAt(0)));
  }

  finish(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.buffer.length) return;
    const larger = new Uint8Array(2 * (this.length + extra));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

/** Instructions that leave their value on the stack, so that they nest like the formula that they compute. */
export type Code = readonly number[];

function signed(value: number): Code {
  const [low, rest] = [value & 0x7f, value >> 7];
  return rest === (low & 0x40 ? -1 : 0) ? [low] : [low | 0x80].concat(signed(rest));
}

export const i32 = (value: number): Code => [OP.i32Const].concat(signed(value));
export function f64(value: number): Code {
  floatBytes.setFloat64(0, value, true);
  return [OP.f64Const, ...new Uint8Array(floatBytes.buffer)];
}
export const get = (local: number): Code => [OP.localGet, local];
export const set = (local: number, value: Code): Code => value.concat(OP.localSet, local);
export const apply = (op: number | Code, ...operands: Code[]): Code => ([] as number[]).concat(...operands, op);
export const returnIf = (condition: Code, value: Code): Code =>
  condition.concat(OP.if, NO_RESULT, value, OP.return, OP.end);
export const repeatWhile = (condition: Code, ...body: Code[]): Code =>
  [OP.loop, NO_RESULT].concat(...body, condition, OP.branchIf, 0, OP.end);

/** The alignment and offset that follow a load or a store. A small signed number reads the same unsigned. */
export const memoryArgument = (alignment: number, offset: number): Code => [alignment].concat(signed(offset));

export interface Signature {
  readonly params: readonly number[];
  readonly result?: number;
}

export interface WasmFunction extends Signature {
  readonly locals?: readonly (readonly [count: number, type: number])[];
  readonly body: ArrayLike<number>;
  readonly exportAs?: string;
}

export const PAGE_BYTES = 65536;
/** An engine may turn any other global back into a constant. */
const MUTABLE = 1;

/** A module that imports `env.memory` and some functions of `Math`, which come first among its functions. */
export function compileModule(
  pages: number,
  mathImports: readonly (Signature & { readonly name: string })[],
  functions: readonly WasmFunction[],
  globalPairs: readonly Code[] = [],
): WebAssembly.Module {
  const module = new ByteWriter().bytes([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  const section = <T>(id: number, items: readonly T[], write: (out: ByteWriter, item: T, index: number) => void) => {
    const out = new ByteWriter().unsigned(items.length);
    for (const [index, item] of items.entries()) write(out, item, index);
    module.byte(id).sized(out.finish());
  };
  const first = mathImports.length;
  section(1, [...mathImports, ...functions], (out, { params, result }) =>
    out
      .byte(0x60)
      .sized(params)
      .sized(result ? [result] : []),
  );
  section(2, [...mathImports, undefined], (out, imported, index) =>
    imported
      ? out.name('Math').name(imported.name).byte(0).unsigned(index)
      : out.name('env').name('memory').bytes([2, 0]).unsigned(pages),
  );
  section(3, functions, (out, _, index) => out.unsigned(first + index));
  section(6, globalPairs, (out, value) => out.byte(V128).byte(MUTABLE).bytes(value).byte(OP.end));
  const exported = functions.flatMap(({ exportAs }, index) => (exportAs ? [{ exportAs, index }] : []));
  section(7, exported, (out, { exportAs, index }) =>
    out
      .name(exportAs)
      .byte(0)
      .unsigned(first + index),
  );
  section(10, functions, (out, { locals = [], body }) => {
    const head = new ByteWriter().unsigned(locals.length);
    for (const [count, type] of locals) head.unsigned(count).byte(type);
    out.unsigned(head.length + body.length + 1);
    out.bytes(head.finish()).bytes(body).byte(OP.end);
  });
  return new WebAssembly.Module(module.finish());
}

export const instantiate = (module: WebAssembly.Module, memory: WebAssembly.Memory): WebAssembly.Exports =>
  new WebAssembly.Instance(module, { env: { memory }, Math: Math as unknown as WebAssembly.ModuleImports }).exports;
