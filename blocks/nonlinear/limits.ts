import { broadcast, defineBlock, math, param } from '../../core/index.ts';
import { BOUNDS, clampTo, requireOrder } from '../shared/params.ts';
import { elementPort, unitOf, widthOf } from '../shared/ports.ts';
import { RATE_LIMITS, rateLimitPorts } from '../shared/rate-limit.ts';
import { latchFloor, markCorners } from '../shared/switching.ts';

export const saturation = defineBlock({
  type: 'saturation',
  family: 'nonlinear',
  doc: 'Keeps its input within limits, which are parameters or signals.',
  equations: ['y = \\min(\\max(u, y_{\\min}), y_{\\max})'],
  params: BOUNDS,
  ports({ min, max }, units) {
    const port = (doc: string) => elementPort(doc, widthOf(min, max), unitOf(units, 'min', 'max'));
    return {
      inputs: {
        in: port('The signal.'),
        min: { ...port('A lower limit that varies, in place of the parameter.'), optional: true },
        max: { ...port('An upper limit that varies, in place of the parameter.'), optional: true },
      },
      outputs: { out: port('The limited signal.') },
    };
  },
  continuous({ params, inputs, system }) {
    const bounds = { min: inputs.min ?? params.min, max: inputs.max ?? params.max };
    requireOrder(system, params);
    markCorners(system, inputs.in, bounds);
    return { out: clampTo(inputs.in, bounds) };
  },
});

export const deadZone = defineBlock({
  type: 'dead-zone',
  family: 'nonlinear',
  doc: 'Zero while its input is within a band, and outside it the distance from the band.',
  equations: ['y = u - \\min(\\max(u, u_{\\min}), u_{\\max})'],
  params: {
    min: param.vector({ doc: 'Where the band starts.', default: -0.5 }),
    max: param.vector({ doc: 'Where the band ends.', default: 0.5 }),
  },
  ports({ min, max }, units) {
    const port = (doc: string) => elementPort(doc, widthOf(min, max), unitOf(units, 'min', 'max'));
    return { inputs: { in: port('The signal.') }, outputs: { out: port('How far it is outside the band.') } };
  },
  continuous({ params, inputs, system }) {
    requireOrder(system, params);
    markCorners(system, inputs.in, params);
    return { out: math`${inputs.in} - ${clampTo(inputs.in, params)}` };
  },
});

export const rateLimit = defineBlock({
  type: 'rate-limit',
  family: 'nonlinear',
  doc: `Follows its input, but no faster than given rates.

Within the rates it lags by "responseTime". For a fixed step longer than that, use discrete-rate-limit or an implicit method.`,
  equations: ['\\dot y = \\min(\\max((u - y) / \\tau, -r_\\downarrow), r_\\uparrow)'],
  params: {
    ...RATE_LIMITS,
    responseTime: param.number({ doc: 'The lag while it is not limited.', unit: 's', default: 1e-3, positive: true }),
  },
  ports: rateLimitPorts,
  continuous({ params: { rising, falling = rising, initial, responseTime }, inputs, system }) {
    const y = system.state('y', { initial: broadcast(initial ?? inputs.in, inputs.in.length) });
    const wanted = math`(${inputs.in} - ${y}) / ${responseTime}`;
    const [min, max] = [math`-abs(${falling})`, rising];
    const [isFalling, isRising] = [system.latch(math`${wanted} < ${min}`), system.latch(math`${wanted} > ${max}`)];
    system.derivative(y, math`${isRising} ? ${max} : ${isFalling} ? ${min} : ${wanted}`);
    return { out: y };
  },
});

export const quantiser = defineBlock({
  type: 'quantiser',
  family: 'nonlinear',
  doc: `Rounds its input to the nearest multiple of a resolution.

Every change of level is an event. For a converter with thousands of levels, the sensor block is much faster.`,
  equations: ['y = q \\lfloor u / q + 1/2 \\rfloor'],
  params: { resolution: param.vector({ doc: 'The distance between levels.', default: 1, positive: true }) },
  ports({ resolution }, units) {
    const port = (doc: string) => elementPort(doc, widthOf(resolution), units.resolution);
    return { inputs: { in: port('The signal.') }, outputs: { out: port('The nearest level.') } };
  },
  continuous: ({ params: { resolution }, inputs, system }) => ({
    out: math`${resolution} * ${latchFloor(system, 'level', math`${inputs.in} / ${resolution} + 0.5`)}`,
  }),
});

export const relay = defineBlock({
  type: 'relay',
  family: 'nonlinear',
  doc: 'Switches on at one threshold and off below another, as a thermostat does.',
  params: {
    onAbove: param.vector({ doc: 'It switches on when the input reaches this.', default: 0.5 }),
    offBelow: param.vector({ doc: 'It switches off when the input falls below this.', default: -0.5 }),
    onValue: param.vector({ doc: 'The output while it is on.', default: 1 }),
    offValue: param.vector({ doc: 'The output while it is off.', default: 0 }),
    initial: param.boolean({ doc: 'Whether it is on, if the input starts between the thresholds.', default: false }),
  },
  ports({ onAbove, offBelow, onValue, offValue }, units) {
    const width = widthOf(onAbove, offBelow, onValue, offValue);
    return {
      inputs: { in: elementPort('The signal.', width, unitOf(units, 'onAbove', 'offBelow')) },
      outputs: {
        out: { doc: 'One of the two values.', width: width ?? 'shared', unit: unitOf(units, 'onValue', 'offValue') },
      },
    };
  },
  continuous({ params: { onAbove, offBelow, onValue, offValue, initial }, inputs, system }) {
    requireOrder(system, { min: offBelow, max: onAbove }, ['offBelow', 'onAbove']);
    const isOn = system.memory('on', { initial: broadcast(Number(initial), inputs.in.length) });
    const [isHigh, isLow] = [math`${inputs.in} >= ${onAbove}`, math`${inputs.in} < min(${offBelow}, ${onAbove})`];
    for (const [i, on] of isOn.entries()) {
      system.whenever(math`${on} < 0.5 && ${isHigh[i]}`, { set: [[on, 1]] });
      system.whenever(math`${on} > 0.5 && ${isLow[i]}`, { set: [[on, 0]] });
    }
    return { out: math`${isOn} ? ${onValue} : ${offValue}` };
  },
});
