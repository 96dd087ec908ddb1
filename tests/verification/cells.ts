/** Periodic cells whose tensors are known in closed form. */
import { gap, grid, hooke, isotropic, msh, tensorOf } from "../end_to_end/meshfem/support.ts";
import { between, near } from "./case.ts";

/** The share of the cell, Young's modulus and Poisson's ratio of each layer. They are stacked along x. */
const LAYERS = [[0.25, 200, 0.3], [0.75, 3, 0.4]];

function solidCell(d) {
  return {
    name: `Solid cell in ${d}D`,
    async run() {
      const mesh = grid([3, 2, 1].slice(0, d), Array(d).fill(3), 0.2);
      const checks = [];
      for (const degree of [1, 2]) {
        const off = gap(await tensorOf(mesh, isotropic(200, 0.35), "-d", degree), hooke(d, 200, 0.35));
        checks.push(between(`Relative departure from the base material, order ${degree}`, off, 0, 1e-9));
      }
      return checks;
    },
  };
}

/** Backus's averages: the traction across the layers and the strain along them are the same in each. */
function laminate(d) {
  const mean = (of) => LAYERS.reduce((sum, [share, ...moduli]) => sum + share * of(hooke(d, ...moduli)), 0);
  const across = 1 / mean((c) => 1 / c[0][0]);
  const ratio = mean((c) => c[0][1] / c[0][0]);
  const xy = d === 2 ? 2 : 5;
  const along = (j) => mean((c) => c[1][j] - c[0][1] ** 2 / c[0][0]) + across * ratio ** 2;
  const entries = [
    ["xxxx", 0, 0, across],
    ["xxyy", 0, 1, across * ratio],
    ["yyyy", 1, 1, along(1)],
    ["xyxy", xy, xy, 1 / mean((c) => 1 / c[xy][xy])],
    ...d === 3 ? [["yyzz", 1, 2, along(2)], ["yzyz", 3, 3, mean((c) => c[3][3])]] : [],
  ];
  return {
    name: `Laminate in ${d}D, against Backus's averages`,
    async run() {
      const mesh = grid(Array(d).fill(1), [4, 2, 2].slice(0, d));
      const layer = (x) => LAYERS[x < LAYERS[0][0] ? 0 : 1];
      const moduli = msh(mesh, { E: (x) => layer(x)[1], nu: (x) => layer(x)[2] });
      const [linear, quadratic] = [await tensorOf(mesh, moduli, "-d", 1), await tensorOf(mesh, moduli)];
      return [
        ...entries.map(([axes, i, j, value]) => near(`C ${axes}, order 2`, quadratic[i][j], value, 1e-6)),
        between("Relative departure of order 1 from order 2", gap(linear, quadratic), 0, 1e-8),
      ];
    },
  };
}

export const CASES = [solidCell(2), solidCell(3), laminate(2), laminate(3)];
