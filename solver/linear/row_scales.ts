/** How the sizes of a matrix's rows are spread. Penalties, stiff convection and springs make a few of them huge. */

export interface RowScales {
  readonly inverseDiagonal: Float64Array;
  /** A power of four that centres the diagonal on 1, and so brings all of it into f32's range. */
  readonly scale: number;
  /** The rows whose diagonal entry is far above that of the soft ones, and of those the ones that are farthest. */
  readonly stiff: readonly number[];
  readonly rigid: readonly number[];
  /** The soft rows' diagonal entry over the largest. */
  readonly contrast: number;
}

/** "Soft" is the diagonal entry that this share of the rows lies below. A few odd rows do not set it. */
const SOFT_SHARE = 0.01;
const SAMPLES = 4096;
/** Rows less stiff than this inflate the error by 30 times at most. */
const STIFF_RATIO = 1e3;
/** From here on, the round-off in a row's own residual could outweigh the error of all the soft rows. */
const RIGID_RATIO = 1e8;

/** `scales` is as in MatrixTraits: stiffness is judged in the units that the unknowns came in. */
export function rowScalesOf(inverseDiagonal: Float64Array, scales?: Float64Array): RowScales {
  const compliances = scales
    ? inverseDiagonal.map((inverse, i) => inverse * scales[i] ** 2)
    : inverseDiagonal;
  const count = Math.min(SAMPLES, compliances.length);
  const sample = Float64Array.from(
    { length: count },
    (_, k) => compliances[Math.floor(k * compliances.length / count)],
  );
  const soft = sample.sort()[count - 1 - Math.floor(SOFT_SHARE * count)];

  const stiff: number[] = [];
  let stiffest = soft;
  let least = Infinity;
  let most = 0;
  for (let i = 0; i < compliances.length; i++) {
    if (inverseDiagonal[i] === 0) continue;
    least = Math.min(least, inverseDiagonal[i]);
    most = Math.max(most, inverseDiagonal[i]);
    if (STIFF_RATIO * compliances[i] >= soft) continue;
    stiff.push(i);
    stiffest = Math.min(stiffest, compliances[i]);
  }
  const scale = most > 0 ? 4 ** Math.round((Math.log2(least) + Math.log2(most)) / 4) : 1;
  const rigid = stiff.filter((i) => RIGID_RATIO * compliances[i] < soft);
  return { inverseDiagonal, scale, stiff, rigid, contrast: stiffest / soft };
}
