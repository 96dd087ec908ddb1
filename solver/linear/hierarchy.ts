/** The multigrid levels, built on the host in f64. */
import type { Workspace } from "../host/workspace.ts";
import { diagonalOf, smoothedAggregation } from "./aggregation.ts";
import { type BlockMatrix, galerkin, transpose } from "../host/block_matrix.ts";
import { inverseFactor } from "./coarsest.ts";
import type { Coarsening } from "./solver.ts";
import { largestEigenvalue } from "./spectrum.ts";

export interface Level {
  readonly matrix: BlockMatrix;
  readonly inverseDiagonal: Float64Array;
  /** The largest eigenvalue of D⁻¹A, estimated from below. */
  readonly radius: number;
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
  /** A power of four that brings the largest diagonal entry near 1, and so all levels into f32's range. */
  readonly scale: number;
}

/** Factoring this many unknowns takes a few milliseconds. */
const COARSEST_UNKNOWNS = 200;
/** Couplings under this share of the diagonal do not hold an aggregate together. Halved on each level. */
const STRENGTH = 0.12;

export function buildHierarchy(workspace: Workspace, finest: BlockMatrix, coarsening: Coarsening): Hierarchy {
  workspace.adopt(coarsening.modes.values);
  for (const { starts, indices, values } of coarsening.prolongators) workspace.adopt(starts, indices, values);
  const levels: Level[] = [];
  let matrix = finest;
  let { modes } = coarsening;
  let strength = STRENGTH;
  let diagonal = diagonalOf(workspace, matrix);
  let largest = Number.MIN_VALUE;
  for (let row = 0; row < matrix.rows; row++) largest = Math.max(largest, diagonal.norms[row]);
  while (matrix.rows * matrix.height > COARSEST_UNKNOWNS) {
    const radius = largestEigenvalue(workspace, matrix, diagonal.inverse);
    let prolongator = coarsening.prolongators[levels.length];
    if (!prolongator) {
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
    levels.push({ matrix, inverseDiagonal: diagonal.inverse, radius, prolongator, restrictor });
    matrix = galerkin(workspace, restrictor, matrix, prolongator);
    workspace.free(diagonal.norms);
    diagonal = diagonalOf(workspace, matrix);
  }
  const lower = inverseFactor(workspace, matrix);
  const scale = 4 ** -Math.round(Math.log2(largest) / 2);
  return { matrix: finest, levels, lower, upper: transpose(workspace, lower), scale };
}

/** A line for each level: its size, the share of all entries that it holds, and its smoother's bound. */
export function describeLevels({ levels, lower }: Hierarchy): string[] {
  const line = (...cells: (string | number)[]): string =>
    cells.map((cell) => String(cell).padStart(11)).join("");
  return [
    line("level", "unknowns", "block", "blocks/row", "radius", "coarsened"),
    ...levels.map(({ matrix: { rows, height, indices }, radius, prolongator }, depth) =>
      line(
        depth,
        rows * height,
        height,
        (indices.length / rows).toFixed(1),
        radius.toFixed(2),
        prolongator.scalar ? "by mesh" : "by matrix",
      )
    ),
    line(levels.length, lower.rows * lower.height, lower.height, "dense"),
  ];
}
