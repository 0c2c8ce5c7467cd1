import { InputError, type InputPort, type OutputPort, param, quote, within } from '../../core/index.ts';
import { portName } from '../shared/ports.ts';
import type { WrittenEntry } from './entries.ts';
import type { GoalKey } from './goals.ts';
import { Layout, type Span, type Wiring } from './layout.ts';
import { type LimitKey, limitLabels } from './limits.ts';

/** The parameters of every controller that has a model. */
export const MODEL_PARAMS = {
  model: param.model({ doc: 'The block or subsystem that predicts the plant, with parameters of its own.' }),
  sampleTime: param.number({ unit: 's', default: 1, positive: true, doc: 'The time between decisions.' }),
  offset: param.number({ unit: 's', default: 0, min: 0, doc: 'The time of the first decision.' }),
  inputs: param.texts({
    optional: true,
    doc: "The model's inputs to set; each becomes an output port. By default, all that must be wired.",
  }),
  disturbances: param.texts({
    default: [],
    doc: "The model's inputs that are measured, not set. Each gets a port, and is taken to stay as it is.",
  }),
  initial: param.vector({ default: 0, doc: 'The inputs before the first decision.' }),
  safeInput: param.vector({
    default: 0,
    doc: 'The inputs to fall back on when the limits cannot be kept or the model fails, held within their own limits.',
  }),
  maxStep: param.fixed({
    unit: 's',
    optional: true,
    positive: true,
    doc: "The longest step of the model's own integration. By default it takes one for each step of the controller.",
  }),
};

/** The parameters of a controller that keeps limits on the model's outputs. */
export const FEEDBACK_PARAMS = {
  parameters: param.texts({ default: [], doc: "The model's parameters that an observer estimates. Each gets a port." }),
  measured: param.texts({
    default: [],
    doc: "Outputs that a sensor gives too. Each gets a port, and the model's error in it is added to its predictions.",
  }),
  correctionTime: param.number({
    unit: 's',
    default: 10,
    min: 0,
    doc: "The time constant of the filter on the model's error in a measured output.",
  }),
};

export const STATUSES = ['ok', 'soft limit passed', 'unconverged', 'infeasible', 'model failed'] as const;

export type Status = (typeof STATUSES)[number];

export interface ControllerPorts {
  readonly inputs: Record<string, InputPort>;
  readonly outputs: Record<string, OutputPort>;
}

interface WrittenWiring extends Wiring {
  readonly limits: readonly WrittenEntry<LimitKey>[];
  readonly track?: readonly WrittenEntry<GoalKey>[];
}

export const deviationPort = (signal: string): string => `${portName(signal)}Deviation`;
export const targetPort = (signal: string): string => `${portName(signal)}Target`;

/** The ports that follow from the model and the signals that are named, after the block's `own`. */
export function controllerPorts(wiring: WrittenWiring, own?: (layout: Layout) => ControllerPorts): ControllerPorts {
  const layout = new Layout(wiring);
  const { inputs, outputs } = own?.(layout) ?? { inputs: {}, outputs: {} };
  const add = <Port extends { doc?: string }>(ports: Record<string, Port>, name: string, port: Port): void => {
    if (Object.hasOwn(ports, name) && ports[name].doc !== port.doc) {
      throw new InputError({ message: `Two ports would be named ${quote(name)}.`, hint: 'Rename it in the model.' });
    }
    ports[name] = port;
  };
  const like = ({ unit, width }: Span, doc: string) => ({ unit, width, doc });

  add(inputs, 'state', {
    width: Math.max(1, layout.shape.states.length),
    optional: true,
    doc: "The model's states, from an observer. While it is unwired the model runs open loop from its initial state.",
  });
  for (const name of wiring.disturbances) {
    add(inputs, portName(name), like(layout.find('input', name), `The measured disturbance ${name}.`));
  }
  for (const { name, unit } of layout.shape.parameters) {
    add(inputs, portName(name), { unit, doc: `The estimate of the parameter ${name}.` });
  }
  for (const name of wiring.measured ?? []) {
    const span = within({ param: 'measured' }, () => layout.find('output', name));
    add(inputs, portName(name), { ...like(span, `The measured ${name}; NaN while it is missing.`), read: 'update' });
  }
  for (const { signal, values, checkUnit } of wiring.limits) {
    within({ param: 'limits' }, () => {
      const span = layout.locate(signal);
      checkUnit(span.unit);
      if (span.kind !== 'output' && (values.timeConstant ?? values.deviations ?? values.gain) !== undefined) {
        throw new InputError(`The limit on ${quote(signal)} has a setting that only the model's outputs take.`);
      }
      if (values.deviations === undefined) return;
      add(inputs, deviationPort(signal), { ...like(span, `The standard deviation of ${signal}.`), broadcast: true });
    });
  }
  for (const { signal, values, checkUnit } of wiring.track ?? []) {
    within({ param: 'track' }, () => {
      const span = layout.locate(signal);
      checkUnit(span.unit);
      if (span.kind === 'move') throw new InputError(`${quote(signal)} cannot be tracked. Use "moveWeight".`);
      if (values.target !== undefined) return;
      add(inputs, targetPort(signal), { ...like(span, `The target for ${signal}.`), optional: true, broadcast: true });
    });
  }

  const all: Record<string, OutputPort> = {};
  for (const name of layout.controlled)
    add(all, portName(name), like(layout.find('input', name), `The ${name} to apply.`));
  for (const [name, port] of Object.entries(outputs)) add(all, name, port);
  add(all, 'activeLimit', {
    unit: '1',
    labels: limitLabels(wiring.limits),
    doc: 'The limit that holds the input back, counted from 1 in the order of `limits`, min before max; 0 for none.',
  });
  add(all, 'status', { unit: '1', labels: STATUSES, doc: `${STATUSES.map((name, i) => `${i}: ${name}`).join('; ')}.` });
  return { inputs, outputs: all };
}
