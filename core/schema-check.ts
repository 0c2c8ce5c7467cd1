import { Ajv, type Options, type ValidateFunction } from 'ajv';
import schema from './diagram.schema.json' with { type: 'json' };

/** Compiles the schema. The build does this once and puts the code in this file's place, so no bundle holds ajv. */
export function compileSchema(code: Options['code'] = {}): { ajv: Ajv; check: ValidateFunction } {
  const ajv = new Ajv({ allErrors: true, verbose: true, messages: false, strict: false, validateSchema: false, code });
  return { ajv, check: ajv.compile(schema) };
}

export default compileSchema().check;
