import { dense } from '../../../core/index.ts';
import { Bounds } from '../bounds.ts';
import { Factor } from '../factor.ts';
import type { Copy, Process } from '../process.ts';
import type { Readings } from '../readings.ts';
import { type SigmaFunction, type SigmaRule, SigmaTransform } from '../sigma-points.ts';
import { rankLimits } from './filter.ts';
import type { Successor } from './hand-over.ts';

type Stage = 'step' | 'observe';

/** The unscented and central-difference filters, in square-root form, with two points for each row of the factor. */
export class SigmaPointFilter implements Successor {
  readonly state: object;
  readonly mean: Float64Array;
  readonly factor: Factor;
  private readonly estimate: Copy;
  private readonly centre: Copy;
  private readonly most: number;
  private readonly bounds: Bounds;
  private readonly transform: SigmaTransform;
  private readonly functions: Readonly<Record<Stage, SigmaFunction>>;
  private readonly move: Float64Array;

  constructor(
    private readonly process: Process,
    rule: SigmaRule,
    rank?: number,
  ) {
    const { most, capacity } = rankLimits(process, rank);
    this.most = most;
    this.estimate = process.createCopy();
    this.centre = process.createCopy();
    this.mean = this.estimate.vector;
    this.factor = new Factor(capacity + most, process.width);
    this.bounds = new Bounds(process);
    this.transform = new SigmaTransform(rule, this.factor);
    this.functions = { step: this.sigmaFunction('step'), observe: this.sigmaFunction('observe') };
    this.move = new Float64Array(this.factor.capacity);
    this.state = { estimate: this.estimate, factor: this.factor };
    this.factor.append(process.initialSpread);
  }

  adopt(estimate: Copy, { rows, rank, width }: Factor): void {
    this.process.assign(this.estimate, estimate);
    dense.copy(this.factor.rows, rows, rank * width);
    this.factor.rank = rank;
  }

  predict(): boolean {
    const solved = this.pass('step');
    this.bounds.clip(this.mean);
    this.process.addNoise(this.factor, this.most);
    return solved;
  }

  observe(): boolean {
    return this.pass('observe');
  }

  correct(readings: Readings): boolean {
    const { process, factor, centre, move } = this;
    if (!readings.expect(factor)) return false;
    process.assign(centre, this.estimate);
    readings.weigh(factor, this.mean, move);
    factor.shift(this.mean, move);
    this.bounds.project(this.mean, centre.vector, factor);
    if (!process.settle(this.estimate, centre)) return false;
    readings.condition(factor);
    return true;
  }

  private pass(stage: Stage): boolean {
    this.factor.compress(this.process.resolution, this.most);
    this.process.assign(this.centre, this.estimate);
    if (!this.process[stage](this.estimate)) return false;
    this.transform.apply(this.functions[stage], this.mean);
    return true;
  }

  private sigmaFunction(stage: Stage): SigmaFunction {
    const { process, centre, factor, bounds } = this;
    const point = process.createCopy();
    return {
      room: (start, distance) => bounds.room(centre.vector, factor.rows, start, distance),
      at(start, distance) {
        process.assign(point, centre);
        dense.addScaled(point.vector, factor.rows, distance, process.size, 0, start);
        return process[stage](point) ? point.vector : undefined;
      },
    };
  }
}
