/** `y` rises at `rate` from `start` for 2 s. A negative rate cannot be solved. */
export const ramp = {
  params: { rate: 1, start: { default: 0, unit: 'V' } },
  blocks: {
    m: { type: 'equations', params: { states: { x: 0 }, equations: ['der(x) = sqrt(rate)^2', 'y = start + x * 1 V'] } },
  },
  record: { y: 'm.y' },
  solver: { stop: 2 },
};

/** The files of a ramp with a block that logs each run, and that runs the code `act` while the file `armed` is there. */
export const sabotage = (act) => ({
  'saboteur.js': `
    import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
    import { defineBlock, param } from 'cellwire';
    const here = (name) => import.meta.dirname + '/' + name;
    const once = (name) => !existsSync(here(name)) && (writeFileSync(here(name), ''), true);
    export default defineBlock({
      type: 'saboteur',
      family: 'custom',
      doc: 'Gives its rate.',
      params: { rate: param.number({ default: 0 }), sampleTime: param.number({ unit: 's', default: 1 }) },
      ports: () => ({ outputs: { out: {} } }),
      sampled({ params: { rate, sampleTime } }) {
        appendFileSync(here('runs.log'), rate + '\\n');
        if (existsSync(here('armed'))) { ${act} }
        return { sampleTime, output({ outputs }) { outputs.out[0] = rate; } };
      },
    });`,
  'd.json': {
    ...ramp,
    modules: ['./saboteur.js'],
    blocks: { ...ramp.blocks, s: { type: 'saboteur', params: { rate: 'rate' } } },
  },
});
