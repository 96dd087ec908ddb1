import assert from "node:assert/strict";
import { readMesh } from "../../../io/mesh/read_mesh.ts";
import { solveCsr } from "../../../mod.ts";
import { assemble } from "../../../solver/fem/assembly.ts";
import { UNIT_SECTION } from "../../../solver/fem/body.ts";
import { coarseningOf } from "../../../solver/fem/coarsening.ts";
import { UNCONSTRAINED } from "../../../solver/fem/constraints.ts";
import { gradientForm } from "../../../solver/fem/forms.ts";
import { Space } from "../../../solver/fem/space.ts";
import { blockOffset } from "../../../solver/host/block_matrix.ts";
import { Workspace } from "../../../solver/host/workspace.ts";
import { chooseSolver } from "../../../solver/linear/choose_solver.ts";
import { SILENT } from "../../../solver/log.ts";
import {
  elasticKinematics,
  elasticModuli,
  isotropicCompliance,
} from "../../../solver/physics/elasticity/law.ts";
import { assertNear } from "../../support/assertions.ts";
import { withEveryMethod } from "../../support/backends.ts";
import { solverContext } from "../../support/laplacian.ts";
import { block, model, rectangle } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const PENALTIES = [1e6, 1e9, 1e12, 1e16, 1e22, 1e30];

const CELLS = 40;

/** Five-point differences for −Δu = `source` on the unit square. `penaltyAt` holds each node of the edge at `valueAt`. */
function penalizedPoisson(source, valueAt, penaltyAt) {
  const side = CELLS + 1;
  const matrix = { rowStarts: [0], columns: [], values: [] };
  const b = [];
  for (let node = 0; node < side ** 2; node++) {
    const [i, j] = [node % side, Math.floor(node / side)];
    const neighbours = [[i - 1, j], [i + 1, j], [i, j - 1], [i, j + 1]].filter((at) =>
      at.every((k) => k >= 0 && k < side)
    );
    const onEdge = neighbours.length < 4;
    const [x, y] = [i / CELLS, j / CELLS];
    matrix.columns.push(node, ...neighbours.map(([k, l]) => k + side * l));
    matrix.values.push(onEdge ? penaltyAt(node) : 4, ...neighbours.map(() => -1));
    matrix.rowStarts.push(matrix.columns.length);
    // An edge node's load includes its neighbours' pull, so that the answer is the same for any penalty.
    const pull = neighbours.reduce((sum, [k, l]) => sum + valueAt(k / CELLS, l / CELLS), 0);
    b.push(onEdge ? penaltyAt(node) * valueAt(x, y) - pull : source / CELLS ** 2);
  }
  return {
    matrix,
    b,
    exact: b.map((_, node) => valueAt(node % side / CELLS, Math.floor(node / side) / CELLS)),
  };
}

withEveryMethod("penalties of any size give a parabola, for which differences are exact", async (options) => {
  const parabola = (x, y) => 20 + 25 * (x - x * x + y - y * y) + 3 * x * y;
  const mixed = (node) => PENALTIES[node % PENALTIES.length];
  for (const penaltyAt of [...PENALTIES.map((penalty) => () => penalty), mixed]) {
    const { matrix, b, exact } = penalizedPoisson(100, parabola, penaltyAt);
    const { x, iterations } = await solveCsr(matrix, b, options);
    x.forEach((value, i) => assertNear(value, exact[i], 1e-7));
    assert(iterations <= 60, `${iterations} iterations for ${penaltyAt(0)}`);
  }
});

withEveryMethod("a penalty of 1e30 gives the centre value of the Fourier series", async (options) => {
  const { matrix, b } = penalizedPoisson(100, () => 20, () => 1e30);
  const half = Array.from({ length: CELLS / 2 }, (_, k) => (2 * k + 1) * Math.PI / (2 * CELLS));
  // The discrete sine series of the source, over the eigenvalues of the five-point stencil.
  const terms = half.flatMap((s, m) =>
    half.map((t, n) => (-1) ** (m + n) / (Math.tan(s) * Math.tan(t) * (Math.sin(s) ** 2 + Math.sin(t) ** 2)))
  );
  const centre = 20 + 100 / CELLS ** 4 * terms.reduce((sum, term) => sum + term);
  assertNear(centre, 27.3635, 1e-5);
  assertNear((await solveCsr(matrix, b, options)).x[b.length >> 1], centre, 1e-7);
});

const SHEET = { physics: "thermal", thermal_conductivity: 0.04, characteristic_length_max: 0.03 };
const convection = (coefficient, ambient) => ({ convection: { coefficient, ambient } });

function assertTemperatures({ nodes }, exactAt) {
  nodes.temperature.forEach((value, i) => assertNear(value, exactAt(nodes.x[i]), 2e-7, 300));
}

withEveryMethod("stiff convection at one end of a wall, and a flux at the other", async (options) => {
  for (const [k, coefficient] of PENALTIES.entries()) {
    const conditions = {
      cooled: [{ x_target_max: 0 }, convection(coefficient, 293)],
      heated: [{ x_target_min: 1 }, { heat_flux: 1 }],
    };
    const run = await solved(
      model({ ...SHEET, element_order: 1 + k % 2 }, conditions),
      rectangle(1, 0.5),
      options,
    );
    assertTemperatures(run, (x) => 293 + 1 / coefficient + x / 0.04);
    assert.equal(run.messages, "");
  }
});

withEveryMethod("stiff convection beside a prescribed temperature, in a solid", async (options) => {
  for (const [k, coefficient] of PENALTIES.entries()) {
    const ambient = k % 3 === 2 ? 0 : 293;
    const conditions = {
      cooled: [{ x_target_max: 0 }, convection(coefficient, ambient)],
      hot: [{ x_target_min: 1 }, { temperature: 350 }],
    };
    const metadata = { physics: "thermal", thermal_conductivity: 0.04, element_order: 2 - k % 2 };
    const run = await solved(model(metadata, conditions), block([1, 0.5, 0.5], [12, 6, 6], 0.2), options);
    const flux = (350 - ambient) / (1 / 0.04 + 1 / coefficient);
    assertTemperatures(run, (x) => 350 - flux * (1 - x) / 0.04);
    assertNear(run.summary.conditions.hot.heat, 0.25 * flux, 1e-5);
  }
});

withEveryMethod("a millikelvin along a bar in surroundings of 293 K has an even flux", async (options) => {
  const metadata = { physics: "thermal", thermal_conductivity: 1, element_order: 2 };
  const bar = block([10, 1, 1], [10, 2, 2], 0.2);
  for (const coefficient of [0.01, 1, 1e4]) {
    const flux = 1e-3 / (10 + 1 / coefficient);
    for (const end of [{ heat_flux: flux }, { temperature: 293.001 }]) {
      const conditions = {
        cooled: [{ x_target_max: 0 }, convection(coefficient, 293)],
        warm: [{ x_target_min: 10 }, end],
      };
      const { nodes } = await solved(model(metadata, conditions), bar, options);
      nodes.qx.forEach((value) => assertNear(value, -flux, 5e-4));
    }
  }
});

withEveryMethod("stiff springs, some along one axis only, stretch a bar evenly", async (options) => {
  const [[name, text]] = Object.entries(block([4, 1, 1], [16, 5, 5], 0.2));
  const { mesh } = readMesh(name, new TextEncoder().encode(text), SILENT);
  const moduli = Float64Array.from(elasticModuli(isotropicCompliance(1, 0), "solid").flat());
  const materials = mesh.cells.zones.map(() => 0);
  const body = { mesh, section: UNIT_SECTION, kinematics: elasticKinematics("solid"), moduli, materials };
  for (const stiffness of PENALTIES.slice(1)) {
    using workspace = new Workspace(1);
    const space = new Space(workspace, mesh, 3, UNCONSTRAINED);
    const matrix = assemble(space, gradientForm(body));
    const load = new Float64Array(3 * matrix.rows);
    const exact = new Float64Array(load.length);
    space.numbering.rows.forEach((row, node) => {
      const x = mesh.points[3 * node];
      exact[3 * row] = 1 + x / 4;
      for (const axis of x === 0 ? [0, 1, 2] : x === 4 ? [0] : []) {
        matrix.values[blockOffset(matrix, row, row) + 4 * axis] += stiffness;
        load[3 * row + axis] = stiffness * exact[3 * row + axis];
      }
    });
    const context = solverContext(workspace, options);
    using solver = await chooseSolver(matrix, () => coarseningOf(space, []), context);
    const { solutions, facts } = await solver.solve([{ load }], context);
    solutions[0].forEach((value, i) => assertNear(value, exact[i], 1e-7, 1));
    assert(facts.iterations <= 30, `${facts.iterations} iterations for ${stiffness}`);
  }
});
