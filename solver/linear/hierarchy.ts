/** The multigrid levels, built on the host in f64. */
import type { Workspace } from "../host/workspace.ts";
import { diagonalOf, smoothedAggregation } from "./aggregation.ts";
import { type BlockMatrix, galerkin, transpose } from "../host/block_matrix.ts";
import { inverseFactor } from "./coarsest.ts";
import { rowScalesOf } from "./row_scales.ts";
import type { Coarsening, Modes } from "./solver.ts";
import { largestEigenvalue } from "./spectrum.ts";

export interface Level {
  readonly matrix: BlockMatrix;
  readonly inverseDiagonal: Float64Array;
  /** The largest eigenvalue of D⁻¹A, estimated from below. A level that is swept by Gauss-Seidel never needs it. */
  radius(): number;
  /** From the next coarser level, and its transpose. */
  readonly prolongator: BlockMatrix;
  readonly restrictor: BlockMatrix;
}

export interface Hierarchy {
  readonly matrix: BlockMatrix;
  /** Every level but the coarsest. */
  readonly levels: readonly Level[];
  /** The inverse of the coarsest matrix is `upper · lower`. */
  readonly lower: BlockMatrix;
  readonly upper: BlockMatrix;
  /** Of the finest matrix. */
  readonly inverseDiagonal: Float64Array;
}

/** Factoring this many unknowns takes a few milliseconds. */
const COARSEST_UNKNOWNS = 200;
/** Couplings under this share of the diagonal do not hold an aggregate together. Halved on each level. */
const STRENGTH = 0.12;

/** A row is grounded if moving the whole body along its axis meets this share of its diagonal. */
const GROUNDED_SHARE = 0.1;

/**
 * Takes the unknowns that a stiff spring or a penalty holds out of the modes, and so out of all coarser levels.
 * There the spring would swamp every mode that it touches, and the smoother solves these rows by itself.
 */
function dropGroundedRows(
  { height: n, starts, values }: BlockMatrix,
  inverseDiagonal: Float64Array,
  modes: Modes,
): void {
  for (const row of rowScalesOf(inverseDiagonal).stiff) {
    const node = Math.floor(row / n);
    const axis = row % n;
    let sum = 0;
    for (let k = starts[node]; k < starts[node + 1]; k++) sum += values[k * n * n + axis * (n + 1)];
    if (sum * inverseDiagonal[row] < GROUNDED_SHARE) continue;
    for (let mode = 0; mode < modes.count; mode++) modes.values[(node * modes.count + mode) * n + axis] = 0;
  }
}

export function buildHierarchy(workspace: Workspace, finest: BlockMatrix, coarsening: Coarsening): Hierarchy {
  workspace.adopt(coarsening.modes.values);
  for (const { starts, indices, values } of coarsening.prolongators) workspace.adopt(starts, indices, values);
  const levels: Level[] = [];
  let matrix = finest;
  let { modes } = coarsening;
  let strength = STRENGTH;
  let diagonal = diagonalOf(workspace, matrix);
  const inverseDiagonal = diagonal.inverse;
  while (matrix.rows * matrix.height > COARSEST_UNKNOWNS) {
    const fine = { matrix, inverseDiagonal: diagonal.inverse };
    let prolongator = coarsening.prolongators[levels.length];
    let radius: number | undefined;
    if (levels.length === coarsening.prolongators.length) dropGroundedRows(matrix, diagonal.inverse, modes);
    if (!prolongator) {
      radius = largestEigenvalue(workspace, matrix, diagonal.inverse);
      ({ prolongator, modes } = smoothedAggregation(
        workspace,
        matrix,
        { ...diagonal, radius },
        modes,
        strength,
      ));
      strength /= 2;
    }
    const restrictor = transpose(workspace, prolongator);
    levels.push({
      ...fine,
      radius: () => radius ?? largestEigenvalue(workspace, fine.matrix, fine.inverseDiagonal),
      prolongator,
      restrictor,
    });
    matrix = galerkin(workspace, restrictor, matrix, prolongator);
    workspace.free(diagonal.norms);
    diagonal = diagonalOf(workspace, matrix);
  }
  const lower = inverseFactor(workspace, matrix);
  return { matrix: finest, levels, lower, upper: transpose(workspace, lower), inverseDiagonal };
}

/** A line for each level: its size, the length of its rows, and where the next comes from. */
export function describeLevels({ levels, lower }: Hierarchy): string[] {
  const line = (...cells: (string | number)[]): string =>
    cells.map((cell) => String(cell).padStart(11)).join("");
  return [
    line("level", "unknowns", "block", "blocks/row", "coarsened"),
    ...levels.map(({ matrix: { rows, height, indices }, prolongator }, depth) =>
      line(
        depth,
        rows * height,
        height,
        (indices.length / rows).toFixed(1),
        prolongator.scalar ? "by mesh" : "by matrix",
      )
    ),
    line(levels.length, lower.rows * lower.height, lower.height, "dense"),
  ];
}
