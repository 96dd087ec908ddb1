/** Convergence rates, the error estimate, adaptivity and iteration counts. */
import { block, model, polygon, rectangle, STEEL, svg } from "../support/models.ts";
import { solved } from "../support/study.ts";
import { between } from "./case.ts";
import { lame, trueError } from "./true_error.ts";

/** u = a sin(k · x + 1) is in equilibrium under the body force (μ |k|² a + (λ + μ)(k · a) k) sin(k · x + 1). */
function planeWave(d) {
  const a = [1e-3, -2e-3, 1.5e-3].slice(0, d);
  const k = [2.2, 1.4, -1.8].slice(0, d);
  const constants = lame(STEEL, d === 2);
  const dot = (p, q) => p.reduce((sum, x, i) => sum + x * q[i], 0);
  const { lambda, mu } = constants;
  const wave = `sin(${k.map((x, i) => `${x} * ${"xyz"[i]}`).join(" + ")} + 1)`;
  const conditions = {
    edge: [
      { where: [..."xyz".slice(0, d)].map((axis) => `abs(${axis} - 0.5) >= 0.5`).join(" || ") },
      Object.fromEntries(a.map((x, i) => [`u${"xyz"[i]}`, `${x} * ${wave}`])),
    ],
    load: [{}, {
      body_force: a.map((x, i) => `${mu * dot(k, k) * x + (lambda + mu) * dot(k, a) * k[i]} * ${wave}`),
    }],
  };
  return { conditions, constants, exact: (point) => a.map((x) => x * Math.sin(dot(k, point) + 1)) };
}

function manufactured(d, order, counts) {
  return {
    name: `Manufactured solution, ${order === 1 ? "linear" : "quadratic"} ${
      d === 2 ? "triangles" : "tetrahedra"
    }`,
    async run() {
      const { conditions, constants, exact } = planeWave(d);
      const runs = [];
      for (const count of counts) {
        const metadata = { ...STEEL, element_order: order, characteristic_length_max: 1 / count };
        const run = await solved(
          model(metadata, conditions),
          d === 2 ? rectangle(1, 1) : block([1, 1, 1], [count, count, count]),
          { tolerance: 1e-11 },
        );
        runs.push({
          ...trueError(run, exact, constants),
          estimate: run.summary.estimated_error,
          size: run.summary.mesh.elements ** (-1 / d),
        });
      }
      const [coarse, fine] = runs;
      const rate = (norm) => Math.log(coarse[norm] / fine[norm]) / Math.log(coarse.size / fine.size);
      return [
        between("rate in L2", rate("l2"), order + 0.85, order + 1.15),
        between("rate in energy", rate("energy"), order - 0.15, order + 0.15),
        between("estimated over true error", fine.estimate / fine.energy, 0.7, 1.4),
      ];
    },
  };
}

const L_SHAPE = polygon([0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]);
const L_LOADS = {
  left: [{ x_target_max: 0 }, { ux: 0 }],
  bottom: [{ y_target_max: 0 }, { uy: 0 }],
  pull: [{ x_target_min: 2 }, { force: [100, 0] }],
};

function lShape(order, coarse) {
  return {
    name: `L-shaped part to 1%, order ${order}`,
    async run() {
      const metadata = { ...STEEL, element_order: order, characteristic_length_max: coarse };
      const { summary } = await solved(model({ ...metadata, target_error: 0.01 }, L_LOADS), L_SHAPE);
      const size = Math.sqrt(3 * order ** 2 / (Math.sqrt(3) / 4) / (5 * summary.solver.unknowns));
      const uniform = (await solved(model(metadata, L_LOADS), L_SHAPE, { size: 0.98 * size }))
        .summary;
      return [
        between("estimated error, adaptive", summary.estimated_error, 0, 0.01),
        between(
          "unknowns of a uniform mesh, over those",
          uniform.solver.unknowns / summary.solver.unknowns,
          5,
          6,
        ),
        between("estimated error of that uniform mesh", uniform.estimated_error, 0.01, 1),
        between("iterations on the graded mesh", summary.solver.iterations, 0, 40),
      ];
    },
  };
}

export const CASES = [
  manufactured(2, 1, [16, 48]),
  manufactured(2, 2, [10, 30]),
  manufactured(3, 1, [7, 14]),
  manufactured(3, 2, [4, 8]),
  lShape(1, 0.25),
  lShape(2, 0.25),
  {
    name: "Inlays 10,000 times stiffer and softer, order 2",
    async run() {
      const part = svg(
        '<rect width="100" height="40"/><circle id="hard" cx="30" cy="20" r="12"/><rect id="soft" x="60" y="10" width="25" height="20"/>',
      );
      const materials = {
        hard: { region: { name: "hard" }, material_elasticity: 200e7 },
        soft: { region: { name: "soft" }, material_elasticity: 20 },
      };
      const loads = {
        wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }],
        tip: [{ x_target_min: 100 }, { force: [0, -100] }],
      };
      const { summary } = await solved(
        model({ ...STEEL, element_order: 2, characteristic_length_max: 0.8 }, loads, { materials }),
        part,
      );
      return [
        between("iterations", summary.solver.iterations, 0, 40),
        between("force out of balance, over the load", Math.hypot(...summary.balance.force) / 100, 0, 1e-6),
      ];
    },
  },
];
