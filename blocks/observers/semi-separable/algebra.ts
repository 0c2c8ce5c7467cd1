import { type SemiSeparable, transpose, zeros } from './matrix.ts';
import { above, inverse, scratch, Tile, times, transposed } from './tile.ts';

/** Products and inverses of semi-separable matrices with a given number of slices. No result may be an operand. */
export class Algebra {
  /** What `factor` leaves: the inverse is `backward * forward`. */
  readonly forward: SemiSeparable;
  readonly backward: SemiSeparable;
  private readonly transposes: readonly SemiSeparable[];
  /** For each slice, what comes back from the slices after it. */
  private readonly returns: readonly Tile[];
  /** The same from the slices before the present one. */
  private readonly echo = new Tile();

  constructor(count: number) {
    const empty = (): SemiSeparable => zeros(new Array(count).fill(0));
    [this.forward, this.backward, ...this.transposes] = [empty(), empty(), empty(), empty()];
    this.returns = Array.from({ length: count }, () => new Tile());
  }

  /** `out = A B`. The numbers of signals add up. */
  multiply(out: SemiSeparable, a: SemiSeparable, b: SemiSeparable): SemiSeparable {
    this.sweep(out, 'lower', a, b);
    this.sweep(out, 'upper', transpose(this.transposes[0], b), transpose(this.transposes[1], a));
    return out;
  }

  /** The diagonal and the lower links of `out = A B'`, which is all that a symmetric result needs. */
  multiplyLower(out: SemiSeparable, a: SemiSeparable, b: SemiSeparable): void {
    this.sweep(out, 'lower', a, transpose(this.transposes[0], b));
  }

  /** Block elimination along the chain. False if it meets a singular block. */
  factor(a: SemiSeparable): boolean {
    const { echo } = this;
    echo.clear(0, 0);
    for (let i = 0; i < a.length; i++) {
      const { diagonal, lower, upper } = a[i];
      const size = diagonal.rows;
      const take = transposed(lower.take);
      const passBack = transposed(upper.pass);
      const near = times(take, echo);
      const far = times(lower.pass, echo);
      const pivot = inverse(times(near, upper.take).add(diagonal));
      if (!pivot) return false;
      const give = times(times(far, upper.take).add(lower.give), pivot);
      const reach = times(near, passBack).add(transposed(upper.give));
      const pull = scratch(0, 0).assign(times(pivot, reach), -1);
      const none = scratch(0, size);

      const { forward, backward } = this;
      forward[i].diagonal.assign(pivot);
      const pass = scratch(0, 0).assign(lower.pass).add(times(give, take), -1);
      forward[i].lower.set(give, pass, scratch(0, 0).assign(transposed(times(pivot, take)), -1));
      forward[i].upper.set(none, scratch(0, 0), none);
      backward[i].diagonal.clear(size, size).addIdentity();
      backward[i].upper.set(transposed(pull), transposed(times(upper.take, pull).add(passBack)), upper.take);
      backward[i].lower.set(none, scratch(0, 0), none);
      echo.assign(times(far, passBack).add(times(give, reach), -1));
    }
    return true;
  }

  /** Writes the lower links of `A B` to one side of `out`; with the lower side, the diagonal too. */
  private sweep(out: SemiSeparable, side: 'lower' | 'upper', a: SemiSeparable, b: SemiSeparable): void {
    const { returns, echo } = this;
    returns[a.length - 1].clear(0, 0);
    for (let i = a.length - 1; i > 0; i--) {
      const up = a[i].upper;
      const down = b[i].lower;
      returns[i - 1].assign(
        times(up.take, transposed(down.take)).add(times(transposed(up.pass), times(returns[i], down.pass))),
      );
    }
    echo.clear(0, 0);
    for (let i = 0; i < a.length; i++) {
      const left = a[i];
      const right = b[i];
      const before = times(echo, right.upper.take);
      const after = times(transposed(left.upper.give), returns[i]);
      if (side === 'lower') {
        const own = times(left.diagonal, right.diagonal).add(times(after, right.lower.give));
        out[i].diagonal.assign(own.add(times(transposed(left.lower.take), before)));
      }
      const entering = transposed(right.lower.take);
      const give = times(left.lower.give, right.diagonal).add(times(left.lower.pass, before));
      const take = transposed(times(left.diagonal, entering).add(times(after, right.lower.pass)));
      const { rows, columns } = left.lower.pass;
      const pass = scratch(rows + right.lower.pass.rows, columns + right.lower.pass.columns)
        .add(left.lower.pass)
        .add(times(left.lower.give, entering), 1, 0, columns)
        .add(right.lower.pass, 1, rows, columns);
      out[i][side].set(above(give, right.lower.give), pass, above(left.lower.take, take));
      const passed = times(times(left.lower.pass, echo), transposed(right.upper.pass));
      echo.assign(passed.add(times(left.lower.give, transposed(right.upper.give))));
    }
  }
}
