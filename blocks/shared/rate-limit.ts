import { multiplyUnits, param, type Signal } from '../../core/index.ts';
import { elementPort, unitOf, widthOf } from './ports.ts';

export const RATE_LIMITS = {
  rising: param.vector({ doc: 'The fastest rise, per second.', default: 1, min: 0 }),
  falling: param.vector({
    doc: 'The fastest fall, per second, with either sign. By default, as "rising".',
    optional: true,
  }),
  initial: param.vector({ doc: 'The output at the start. By default, the first input.', optional: true }),
};

export function rateLimitPorts(
  { rising, falling, initial }: { rising: Signal; falling?: Signal; initial?: Signal },
  units: Readonly<Record<string, string | undefined>>,
) {
  const unit = units.initial ?? multiplyUnits(unitOf(units, 'rising', 'falling'), 's');
  const port = (doc: string) => elementPort(doc, widthOf(rising, falling, initial), unit);
  return { inputs: { in: port('The signal.') }, outputs: { out: port('The limited signal.') } };
}
