// What the papers on observers have in common.

export const SUBSTITUTE_CELL =
  "The paper prints no values for its cell. Ours is the LiCoO2 cell of Moura's public models.";

export const SUBSTITUTE_DRIVE =
  "The paper's UDDSx2 current has no licence to be shipped. Ours is made up, with its length, peak, RMS and mean.";

export const SEEDS = [0, 1, 2, 3, 4];

/** An estimate's errors from a time on, where `NAME` and `NAMEEstimate` are recorded. */
export const errorsFrom = (start, { time, signals }, name) =>
  [...time.keys()]
    .filter((row) => time[row] >= start)
    .map((row) => signals[`${name}Estimate`][row] - signals[name][row]);

/** When the estimate was last off by more than `within`. */
export const settlingTime = (result, name, within) =>
  result.time[errorsFrom(0, result, name).findLastIndex((error) => Math.abs(error) > within)] ?? 0;
