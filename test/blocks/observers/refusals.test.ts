import { describe, expect, it } from 'vitest';
import { CART } from './cart.ts';
import { replayer } from './replay.ts';

const onCart = (type, params) =>
  replayer({ type, params: { model: CART, measured: 'position', ...params } }, { force: 1, position: 1 }, ['state'])({
    force: [0],
    position: [0],
  });

const onCell = (params) =>
  replayer({ type: 'ekf', params: { model: 'cell/spm', ...params } }, { current: 1, voltage: 1 }, ['soc'], {
    cell: 'lg-m50',
  })({
    current: [0],
    voltage: [4],
  });

describe('an observer names what is wrong with its settings', () => {
  it.each([
    ['ekf', { measured: 'positon' }, /positon.*position/s],
    ['ekf', { measurementNoise: 0 }, /"measurementNoise".*above 0/],
    ['ekf', { measurementNoise: { mixed: 1 } }, /"measurementNoise".*"mixed"/],
    ['ekf', { processNoise: { v: -1 } }, /"processNoise".*0 or above/],
    ['ekf', { initialDeviation: [1, 2, 3] }, /"initialDeviation".*list of 2, but has 3/],
    ['ekf', { initialDeviation: { speed: 1 } }, /"speed" is neither a state nor a parameter/],
    ['ekf', { initialCovariance: [[1]] }, /"initialCovariance".*2 by 2/],
    [
      'ekf',
      {
        processCovariance: [
          [1, 2],
          [2, 1],
        ],
      },
      /"processCovariance".*positive semi-definite/,
    ],
    [
      'ekf',
      {
        processCovariance: [
          [1, 0.5],
          [0, 1],
        ],
      },
      /symmetric/,
    ],
    ['ekf', { min: { x: 1 }, max: { x: 0 } }, /bounds on "x" leave no room/],
    ['ekf', { min: 0 }, /"min".*Give each bound a name/],
    ['ekf', { snapshots: [{ inputs: { force: 1 } }] }, /"snapshots".*"durations"/],
    ['enkf', { update: 'dual' }, /needs a parameter to estimate/],
    ['luenberger', { poles: [-1, -2, -3] }, /"poles".*2 direction/],
    ['luenberger', { gain: [1, 2, 3] }, /"gain".*2 by 1/],
    ['luenberger', { gain: [1, 1], timeConstant: 1 }, /only one of/],
    ['smoother', { interval: 1e9 }, /"interval".*at most \d+ samples/],
    ['dmd-ekf', { orders: { y: 2 } }, /"orders".*no state "y"/],
  ])('%s %j', (type, params, message) => {
    expect(() => onCart(type, params)).toThrow(message);
  });

  it.each([
    [{ measurementNoise: '2 mA' }, /"measurementNoise".*must be in V/],
    [{ initialDeviation: { temperature: '2 degC' } }, /difference of temperature in K/],
    [{ initialDeviation: { sco: 0.1 } }, /Did you mean "soc"/],
    [{ processNoise: { 'cell.contactResistance': 0.1 } }, /list it under "parameters"/],
  ])('%j on a cell', (params, message) => {
    expect(() => onCell(params)).toThrow(message);
  });

  it('no measured signal, where the model leaves the choice open', () => {
    expect(() => replayer({ type: 'ekf', params: { model: CART } }, { force: 1 }, ['state'])).toThrow(
      /"measured".*Say which.*position/s,
    );
  });

  it('a gain for an error that no reading shows', () => {
    const params = { model: CART, measured: 'v', steadyState: true };
    expect(() => replayer({ type: 'kalman', params }, { force: 1, v: 1 }, ['state'])({ force: [0], v: [0] })).toThrow(
      /No gain exists/,
    );
  });
});
