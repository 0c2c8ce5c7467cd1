import {
  defineBlock,
  defineParam,
  entry,
  InputError,
  math,
  multiplyUnits,
  type Operand,
  param,
  type Signal,
} from '../../core/index.ts';
import { toSegments } from './profile-segments.ts';
import { ANSWER_PARAMS, profileTable, SOURCE_PARAMS } from './profile-table.ts';

const wholeLaps = param.integer({ min: 1 });
/** Up to this many events in a run, what it costs a solver to restart does not matter. */
const FEW_EVENTS = 20;

export const profile = defineBlock({
  type: 'profile',
  family: 'sources',
  doc: `Plays a table of values against time, such as a drive cycle or a measured current.

The table is a column of a file, or the lists "times" and "values". A file's first row is time 0, its units are turned \
into SI, and its current and power are positive on discharge. The solver stops at every row that changes anything, so \
none is stepped over.

The run ends with the table, unless "end" is "hold".`,
  params: {
    ...SOURCE_PARAMS,
    interpolation: param.choice({
      doc: 'Between rows: a straight line, or each value held until the next row.',
      options: ['linear', 'hold'],
      default: 'linear',
    }),
    scale: param.number({ doc: 'Multiplies every value. For a table of C-rates, "cell.oneC".', default: 1 }),
    repeat: defineParam(
      { doc: 'How many times the table plays, end to end; true for ever.', default: 1 },
      {
        kind: 'integer',
        read: (value, context) => (value === true ? Infinity : value === false ? 1 : wholeLaps.read(value, context)),
      },
    ),
    end: param.choice({
      doc: 'After the last row: stop the run, or hold the last value.',
      options: ['stop', 'hold'],
      default: 'stop',
    }),
    ...ANSWER_PARAMS,
  },
  ports(params, units) {
    const { unit } = profileTable(params);
    const scaled = multiplyUnits(unit, units.scale) ?? unit ?? (units.scale === '1' ? undefined : units.scale);
    return { outputs: { value: { doc: "The table's value now, times the scale.", unit: scaled } } };
  },
  continuous({ params, t, system }) {
    const { time, value, notes } = profileTable(params);
    const { count, times, values, slopes } = toSegments(time, value, params.interpolation === 'linear');
    for (const note of notes) system.note(note);
    if (count === 0) {
      if (params.end === 'hold') return { value: math`${params.scale} * ${values[0]}` };
      throw new InputError({ message: 'The table lasts no time.', hint: 'Add a later row, or set "end" to "hold".' });
    }

    const [lapTime, lastLap] = [times[count], params.repeat - 1];
    const lap = system.memory('lap', { initial: 0 });
    const piece = system.memory('piece', { initial: 0 });
    const next = math`${piece} + 1`;
    const startOf = (index: Operand): Signal => math`${lap} * ${lapTime} + ${entry(times, index)}`;
    const wraps = math`${next} == ${count} && ${lap} < ${lastLap}`;
    // The piece after the last holds the final value; a run that stops never reaches it.
    const isOver = math`${next} > ${params.end === 'hold' ? count : count - 1} && !${wraps}`;
    system.at(math`if(${isOver}, inf, ${startOf(next)})`, {
      set: [
        [piece, math`if(${wraps}, 0, ${next})`],
        [lap, math`${lap} + ${wraps}`],
      ],
      // A ramp wants a one-step method too: BDF restarts at first order, which miscounts a ramp's charge.
      frequent: count * params.repeat > FEW_EVENTS || slopes.some(Boolean),
    });
    if (params.end === 'stop') system.at(params.repeat * lapTime, { stop: 'end of the profile' });

    const elapsed = math`${t} - ${startOf(piece)}`;
    const rise = params.interpolation === 'linear' ? math`${entry(slopes, piece)} * ${elapsed}` : 0;
    return { value: math`${params.scale} * (${entry(values, piece)} + ${rise})` };
  },
});
