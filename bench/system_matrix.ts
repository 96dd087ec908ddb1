/** An elastic system as the linear solvers get it. */
import { assemble } from "../solver/fem/assembly.ts";
import { coarseningOf } from "../solver/fem/coarsening.ts";
import { eliminate } from "../solver/fem/elimination.ts";
import { gradientForm } from "../solver/fem/forms.ts";
import { Space } from "../solver/fem/space.ts";
import type { Workspace } from "../solver/host/workspace.ts";
import type { BlockMatrix } from "../solver/host/block_matrix.ts";
import type { Coarsening } from "../solver/linear/solver.ts";
import type { SystemSpec } from "../solver/fem/system.ts";

/** The matrix with its constraints applied, how to coarsen it, and a load with every frequency in it. */
export function matrixOf(
  workspace: Workspace,
  { body, constraints, levels = [] }: SystemSpec,
): { matrix: BlockMatrix; coarsening: () => Coarsening; load: Float64Array } {
  workspace.expect(body.mesh.points.length);
  const space = new Space(workspace, body.mesh, body.mesh.dimension, constraints);
  const matrix = assemble(space, gradientForm(body));
  space.trim();
  eliminate(matrix, space);
  const load = Float64Array.from({ length: matrix.height * matrix.rows }, (_, i) => Math.sin(i * i));
  return { matrix, load, coarsening: () => coarseningOf(space, levels) };
}
