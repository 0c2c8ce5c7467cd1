import {
  type Action,
  defineParam,
  InputError,
  isJsonObject,
  type Json,
  param,
  parseExpression,
  quote,
  refuseValue,
  type Scope,
  type Syntax,
} from '../../core/index.ts';
import { about, checkKeys, readFormula } from './declarations.ts';

export interface Equation {
  readonly text: string;
  readonly left: Syntax;
  readonly right: Syntax;
}

const EQUALS = /(?<![<>=!])=(?!=)/;

function readEquation(text: string): Equation {
  return about(`In ${quote(text)}`, () => {
    const sides = text.split(EQUALS);
    if (sides.length !== 2) {
      throw new InputError({
        message: 'An equation has exactly one "=".',
        hint: 'Write "der(x) = ...", "y = ..." or "0 = ...".',
      });
    }
    return { text, left: parseExpression(sides[0].trim()), right: parseExpression(sides[1].trim()) };
  });
}

/** The equations, with the scope that they were written in: the ports' widths depend on it. */
export const equationsParam = defineParam(
  { doc: 'In any order: "der(x) = ..." for a state, "y = ..." to name a value, "0 = ..." for a constraint.' },
  {
    kind: 'texts',
    read(value, context): { list: Equation[]; scope: Scope } {
      const lines = param.texts({}).read(value, context);
      const texts = lines.map((line) => line.replace(/#.*/g, '').trim()).filter((line) => line !== '');
      return { list: texts.map(readEquation), scope: context.scope };
    },
  },
);

const TRIGGERS = ['when', 'whenever', 'at'] as const;

export interface EventStatement extends Omit<Action, 'set'> {
  readonly trigger: (typeof TRIGGERS)[number];
  /** A condition, or for `at` a time. */
  readonly formula: Syntax;
  readonly assignments: readonly (readonly [name: string, value: Syntax])[];
}

function readEvent(event: Json): EventStatement {
  if (!isJsonObject(event)) return refuseValue('an object such as { "when": "h < 0", "set": { "v": "-v" } }', event);
  checkKeys(event, [...TRIGGERS, 'set', 'stop', 'limit', 'fail', 'warn']);
  const [trigger, ...others] = TRIGGERS.filter((key) => key in event);
  if (!trigger || others.length > 0) throw new InputError('Give exactly one of "when", "whenever" and "at".');
  const { set = {} } = event;
  if (!isJsonObject(set)) return refuseValue('"set" to hold new values by name', set);
  const [stop, limit, fail, warn] = ['stop', 'limit', 'fail', 'warn'].map((key) => {
    const text = event[key];
    return text === undefined || typeof text === 'string' ? text : refuseValue(`"${key}" to be a message`, text);
  });
  const assignments = Object.entries(set).map(([name, value]) => [name, readFormula(value)] as const);
  const formula = readFormula(event[trigger]);
  return { trigger, formula, assignments, stop: stop ?? limit, isLimit: limit !== undefined, fail, warn };
}

export const eventsParam = defineParam(
  {
    doc:
      'Each has a trigger ("when" a condition turns true, "whenever" it holds, or "at" a time) and what to do: ' +
      '"set" states and memory, or a message under "stop", "limit", "fail" or "warn".',
    default: [],
  },
  {
    kind: 'json',
    read: (value) =>
      (Array.isArray(value) ? value : [value]).map((event, i) => about(`Event ${i + 1}`, () => readEvent(event))),
  },
);
