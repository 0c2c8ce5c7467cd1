import { describe, expect, it } from 'vitest';
import { InputError, loadDiagram, simulate } from '../../index.ts';

const solver = { rtol: 1e-9, atol: 1e-11 };

function worstError({ time, signals }, name, exact) {
  return Math.max(...time.map((t, i) => Math.abs(signals[name][i] / exact(t) - 1) || 0));
}

describe('the examples of custom blocks match their closed forms', () => {
  it('equations', async () => {
    const result = await simulate('custom-equations', { solver });
    expect(result.stop.time).toBe(600);
    expect(worstError(result, 'temperature', (t) => 298.15 + 20 * (1 - Math.exp(-t / 80)))).toBeLessThan(1e-7);
  });

  it('a subsystem file', async () => {
    const result = await simulate('custom-subsystem', { solver });
    expect(result.stop.time).toBe(180);
    expect(worstError(result, 'fastVoltage', (t) => 0.04 * (1 - Math.exp(-t / 4)))).toBeLessThan(1e-6);
    expect(worstError(result, 'slowVoltage', (t) => 0.075 * (1 - Math.exp(-t / 60)))).toBeLessThan(1e-6);
  });

  it('a module', async () => {
    const result = await simulate('custom-module', { solver, trust: true });
    const bead = (t) => 298.15 + 0.1 * (t - 20 * (1 - Math.exp(-t / 20)));
    expect(worstError(result, 'resistance', (t) => 1e4 * Math.exp(3435 / bead(t) - 3435 / 298.15))).toBeLessThan(1e-6);
    expect(result.final.charge).toBe(5 * 200);
    await expect(loadDiagram('custom-module')).rejects.toThrow(InputError);
  });
});
