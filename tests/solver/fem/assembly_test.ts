import { assemble } from "../../../solver/fem/assembly.ts";
import { type Body, moduliOf } from "../../../solver/fem/body.ts";
import { UNCONSTRAINED } from "../../../solver/fem/constraints.ts";
import { Element } from "../../../solver/fem/element.ts";
import { gradientForm } from "../../../solver/fem/forms.ts";
import { Space } from "../../../solver/fem/space.ts";
import { type BlockMatrix, blockOffset } from "../../../solver/host/block_matrix.ts";
import { Workspace } from "../../../solver/host/workspace.ts";
import { assertNear } from "../../support/assertions.ts";
import { everyBody } from "./support.ts";

/** ∫ Bᵀ D B as textbooks write it, in the pattern of `matrix`. */
function byDefinition(body: Body, rows: Int32Array, matrix: BlockMatrix): Float64Array {
  const { mesh: { cells: { nodes, width } }, kinematics: { terms, unknowns } } = body;
  const element = new Element(body.mesh, body.section);
  const { gradients } = element;
  const values = new Float64Array(matrix.values.length);
  body.materials.forEach((material, cell) => {
    const moduli = moduliOf(body, material);
    for (const point of element.enter(cell)) {
      element.visit(point);
      for (let pair = 0; pair < width * width; pair++) {
        const a = Math.floor(pair / width);
        const b = pair % width;
        const block = blockOffset(matrix, rows[nodes[cell * width + a]], rows[nodes[cell * width + b]]);
        for (const [s, i, k] of terms) {
          const weight = element.volume * gradients[3 * a + k];
          for (const [t, j, l] of terms) {
            values[block + j * unknowns + i] += weight * moduli[s][t] * gradients[3 * b + l];
          }
        }
      }
    }
  });
  return values;
}

Deno.test("the stiffness of straight, curved and axisymmetric cells is that of its definition", () => {
  using workspace = new Workspace(1);
  for (const body of everyBody()) {
    using _ = workspace.scope();
    const space = new Space(workspace, body.mesh, body.kinematics.unknowns, UNCONSTRAINED);
    const matrix = assemble(space, gradientForm(body));
    const expected = byDefinition(body, space.numbering.rows, matrix);
    const largest = expected.reduce((most, value) => Math.max(most, value));
    matrix.values.forEach((value, k) => assertNear(value, expected[k], 1e-13, largest));

    // A second assembly adds to the same pattern, also once the space has been trimmed.
    space.trim();
    assemble(space, gradientForm(body), matrix);
    matrix.values.forEach((value, k) => assertNear(value, 2 * expected[k], 1e-13, largest));
  }
});
