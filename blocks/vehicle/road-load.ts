import { defineBlock, math, param } from '../../core/index.ts';

const GRAVITY = 9.80665;

const fraction = (doc: string, value: number) => param.number({ doc, unit: '1', default: value, min: 0, max: 1 });

export const roadLoad = defineBlock({
  type: 'road-load',
  family: 'vehicle',
  doc: `The battery power that a vehicle needs to follow a speed. The defaults are those of a mid-sized electric car.

The vehicle follows the given speed with a short lag, which gives its acceleration; a jump in speed therefore takes exactly the change in kinetic energy.`,
  equations: [
    'F = (m + m_r) \\dot v + m g (c_r \\cos\\theta + \\sin\\theta) + \\tfrac{1}{2} \\rho c_d A v^2',
    'P = P_a + \\begin{cases} F v / \\eta & F v \\ge 0 \\\\ \\max(k \\eta F v, -P_r) & F v < 0 \\end{cases}',
  ],
  params: {
    mass: param.number({ doc: 'With its load.', unit: 'kg', default: 1800, positive: true }),
    rotatingMass: param.number({ doc: "The wheels' and motor's inertia, as a mass.", unit: 'kg', default: 0, min: 0 }),
    dragCoefficient: param.number({ doc: 'Of the body.', unit: '1', default: 0.28, min: 0 }),
    frontalArea: param.number({ doc: 'That the drag acts on.', unit: 'm2', default: 2.3, min: 0 }),
    rollingResistance: fraction('The rolling force over the weight.', 0.009),
    airDensity: param.number({ doc: 'Of the still air.', unit: 'kg/m3', default: 1.2, min: 0 }),
    efficiency: param.number({
      doc: 'Between battery and wheels, each way.',
      unit: '1',
      default: 0.88,
      positive: true,
      max: 1,
    }),
    regeneration: fraction('The part of the braking that the motor does.', 0.7),
    maxRegeneration: param.number({ doc: 'The most that braking returns.', unit: 'W', default: '60 kW', min: 0 }),
    auxiliaryPower: param.number({ doc: 'Drawn all the time.', unit: 'W', default: 300 }),
    responseTime: param.number({ doc: 'The lag behind the given speed.', unit: 's', default: 0.2, positive: true }),
  },
  ports: () => ({
    inputs: {
      speed: { doc: 'The speed to follow.', unit: 'm/s' },
      grade: { doc: 'Rise over run; level by default.', unit: '1', optional: true },
    },
    outputs: {
      power: { doc: 'From the battery; negative while braking charges it.', unit: 'W' },
      wheelPower: { doc: 'At the wheels.', unit: 'W' },
      distance: { doc: 'Travelled so far.', unit: 'm' },
      energy: { doc: 'Drawn so far, less what was returned.', unit: 'J' },
    },
  }),
  continuous({ params: car, inputs: { speed, grade = [0] }, system }) {
    const v = system.state('speed', { initial: speed, unit: 'm/s', scale: 10 });
    const acceleration = math`(${speed} - ${v}) / ${car.responseTime}`;
    system.derivative(v, acceleration);

    const normalForce = math`${car.mass} * ${GRAVITY} / sqrt(1 + ${grade}^2)`;
    const drag = math`${car.airDensity} * ${car.dragCoefficient} * ${car.frontalArea} * ${v}^2 / 2`;
    const stored = math`(${car.mass} + ${car.rotatingMass}) * ${acceleration} + ${normalForce} * ${grade}`;
    const wheelPower = math`${stored} * ${v} + (${car.rollingResistance} * ${normalForce} + ${drag}) * abs(${v})`;
    const returned = math`min(${car.regeneration} * ${car.efficiency} * max(-${wheelPower}, 0), ${car.maxRegeneration})`;
    const power = math`${car.auxiliaryPower} + max(${wheelPower}, 0) / ${car.efficiency} - ${returned}`;

    const distance = system.state('distance', { initial: 0, unit: 'm', scale: 1e3 });
    const energy = system.state('energy', { initial: 0, unit: 'J', scale: 1e6 });
    system.derivative(distance, math`abs(${v})`);
    system.derivative(energy, power);
    return { power, wheelPower, distance, energy };
  },
});
