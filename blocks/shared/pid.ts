import { param, type Signal } from '../../core/index.ts';
import { BOUNDS } from './params.ts';
import { unitOf, unitParam, widthOf } from './ports.ts';

export const PID = {
  kp: param.number({ doc: 'The proportional gain.', default: 1 }),
  ki: param.number({ doc: 'The integral gain, per second.', default: 0 }),
  kd: param.number({ doc: 'The derivative gain, in seconds.', default: 0 }),
  filterTime: param.number({
    doc: "The time constant of the derivative's filter.",
    unit: 's',
    default: 0.01,
    positive: true,
  }),
  ...BOUNDS,
  trackingTime: param.number({
    doc: 'How fast back-calculation unwinds the integral. By default kp / ki, with which it settles on the limit itself.',
    unit: 's',
    optional: true,
    positive: true,
  }),
  initial: param.vector({ doc: 'The integral term at the start.', default: 0 }),
  unit: unitParam(),
};

/** The rate of unwinding, per second, where there is no proportional gain to set it. */
export const FASTEST_TRACKING = 100;

export function pidPorts(
  { min, max, initial, unit }: { min?: Signal; max?: Signal; initial: Signal; unit?: string },
  units: Readonly<Record<string, string | undefined>>,
) {
  const port = { width: widthOf(min, max, initial) ?? 'shared', broadcast: true } as const;
  const outputUnit = unit ?? unitOf(units, 'min', 'max', 'initial');
  return {
    inputs: {
      in: { ...port, unit: 'shared', doc: 'The error; or the set point, when "measurement" is wired.' },
      measurement: {
        ...port,
        unit: 'shared',
        optional: true,
        doc: 'Subtracted from "in". The derivative then acts on it alone, so a new set point gives no kick.',
      },
      feedforward: { ...port, unit: outputUnit, optional: true, doc: 'Added before the limits.' },
      tracking: {
        ...port,
        unit: outputUnit,
        optional: true,
        read: 'update',
        doc: 'What the actuator really does, where something else may limit or override this output.',
      },
    },
    outputs: { out: { doc: 'The control signal.', width: port.width, unit: outputUnit } },
  } as const;
}
