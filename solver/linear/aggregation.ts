/** A prolongator for any matrix, by smoothed aggregation (Vaněk, Mandel and Brezina, 1996). */
import type { Workspace } from "../host/workspace.ts";
import { type BlockMatrix, withRowLengths } from "../host/block_matrix.ts";
import type { Modes } from "./solver.ts";

export interface Diagonal {
  /** 1 / aᵢᵢ for each unknown. */
  readonly inverse: Float64Array;
  /** The Frobenius norm of each diagonal block. */
  readonly norms: Float64Array;
  /** The largest eigenvalue of D⁻¹A. */
  readonly radius: number;
}

const NONE = -1;

export function diagonalOf(workspace: Workspace, matrix: BlockMatrix): Omit<Diagonal, "radius"> {
  const inverse = workspace.zeros(Float64Array, matrix.rows * matrix.height);
  const norms = workspace.zeros(Float64Array, matrix.rows);
  workspace.run("diagonal", matrix.rows, { matrix, inverse, norms });
  return { inverse, norms };
}

/**
 * Gives each node an owner, and returns the number of owners. A node whose strong neighbours are all free
 * founds an aggregate with them; the rest join the one they are coupled to most. A node that is coupled to
 * nothing, as a fixed one is, gets none.
 */
function aggregate(
  { rows, starts, indices }: BlockMatrix,
  couplings: Float32Array,
  threshold: number,
  owners: Int32Array,
): number {
  let count = 0;
  owners.fill(NONE);
  for (let row = 0; row < rows; row++) {
    if (owners[row] !== NONE) continue;
    let strong = 0;
    let k = starts[row];
    for (; k < starts[row + 1]; k++) {
      if (couplings[k] <= threshold) continue;
      if (owners[indices[k]] !== NONE) break;
      strong++;
    }
    if (k < starts[row + 1] || strong === 0) continue;
    for (k = starts[row]; k < starts[row + 1]; k++) if (couplings[k] > threshold) owners[indices[k]] = count;
    owners[row] = count++;
  }
  // Late joiners are stored as −2 − owner until the end, so that nobody joins through them.
  for (let row = 0; row < rows; row++) {
    if (owners[row] !== NONE) continue;
    let most = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (owners[indices[k]] < 0 || couplings[k] <= most) continue;
      most = couplings[k];
      owners[row] = -2 - owners[indices[k]];
    }
  }
  for (let row = 0; row < rows; row++) if (owners[row] < NONE) owners[row] = -2 - owners[row];
  // Whole regions of weak couplings are left: aggregate those as if the couplings were strong.
  for (let row = 0; row < rows; row++) {
    if (owners[row] !== NONE) continue;
    let coupled = false;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (couplings[k] === 0) continue;
      coupled = true;
      if (owners[indices[k]] === NONE) owners[indices[k]] = count;
    }
    if (coupled) owners[row] = count++;
  }
  return count;
}

/** The prolongator and the modes of the coarser level. `modes` is used up. */
export function smoothedAggregation(
  workspace: Workspace,
  matrix: BlockMatrix,
  diagonal: Diagonal,
  modes: Modes,
  strength: number,
): { prolongator: BlockMatrix; modes: Modes } {
  const { rows, height, indices } = matrix;
  const width = modes.count;
  const owners = workspace.allocate(Int32Array, rows);
  const couplings = workspace.allocate(Float32Array, indices.length);
  workspace.run("couplings", rows, { matrix, norms: diagonal.norms, out: couplings });
  const count = aggregate(matrix, couplings, strength ** 2, owners);
  workspace.free(couplings);

  const firsts = workspace.zeros(Int32Array, count + 2);
  const members = workspace.allocate(Int32Array, rows);
  for (let row = 0; row < rows; row++) if (owners[row] !== NONE) firsts[owners[row] + 2]++;
  for (let owner = 2; owner < firsts.length; owner++) firsts[owner] += firsts[owner - 1];
  for (let row = 0; row < rows; row++) if (owners[row] !== NONE) members[firsts[owners[row] + 1]++] = row;
  const coarse = workspace.zeros(Float64Array, count * width * width);
  workspace.run("orthonormalize", count, {
    starts: firsts,
    members,
    n: height,
    m: width,
    modes: modes.values,
    coarse,
  });

  const lists = workspace.allocate(Int32Array, workspace.threads * 2 * count);
  const lengths = workspace.allocate(Int32Array, rows + 1);
  workspace.run("prolongatorCount", rows, { matrix, owners, count, lists, lengths });
  const p = withRowLengths(workspace, { height, width, scalar: false }, lengths, count);
  const omega = 4 / (3 * diagonal.radius);
  const q = { owners, modes: modes.values };
  workspace.run("prolongatorFill", rows, { a: matrix, inverse: diagonal.inverse, omega, q, p, lists });
  workspace.free(owners, firsts, members, lists, modes.values);
  return { prolongator: p, modes: { count: width, values: coarse } };
}
