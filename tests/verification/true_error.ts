/** The true error of a run against an exact solution, from its nodes.csv and elements.csv. */
import { UNIT_SECTION } from "../../solver/fem/body.ts";
import { Element, quadraturePoints } from "../../solver/fem/element.ts";

/** `exact(point)` is the displacement; λ and μ are Lamé's constants. Both errors are relative. */
export function trueError({ nodes, elements, summary }, exact, { lambda, mu }) {
  const axes = [..."xyz"].filter((axis) => nodes[axis]);
  const d = axes.length;
  const { order } = summary.mesh;
  const width = Object.keys(elements).filter((name) => /^n\d/.test(name)).length;
  const cellNodes = Int32Array.from(
    { length: width * elements.n0.length },
    (_, i) => elements[`n${i % width}`][Math.floor(i / width)],
  );
  const points = Float64Array.from(
    { length: d * nodes.x.length },
    (_, i) => nodes[axes[i % d]][Math.floor(i / d)],
  );
  const element = new Element(
    { dimension: d, order, points, cells: { width, nodes: cellNodes } },
    UNIT_SECTION,
  );
  const energy = (gradients) =>
    lambda * gradients.reduce((sum, row, i) => sum + row[i], 0) ** 2 +
    mu / 2 * gradients.reduce((sum, row, i) =>
        sum + row.reduce((own, gradient, j) => own + (gradient + gradients[j][i]) ** 2, 0), 0);
  const sums = [0, 0, 0, 0];
  const step = 1e-5;
  const rule = quadraturePoints(d, order, 2 * order + 1);
  const values = axes.map((axis) => nodes[`u${axis}`]);
  elements.n0.forEach((_, cell) => {
    element.enter(cell);
    const own = Array.from(cellNodes.subarray(cell * width, (cell + 1) * width));
    for (const reference of rule) {
      element.visit(reference);
      const point = Array.from(element.map.place(reference));
      const u = exact(point);
      const [ahead, behind] = [step, -step].map((move) =>
        axes.map((_, j) => exact(point.with(j, point[j] + move)))
      );
      const gradients = axes.map((_, i) => axes.map((_, j) => (ahead[j][i] - behind[j][i]) / (2 * step)));
      const off = u.map((x, i) =>
        own.reduce((rest, node, a) => rest - reference.values[a] * values[i][node], x)
      );
      const slopesOff = gradients.map((row, i) =>
        row.map((x, j) =>
          own.reduce((rest, node, a) => rest - element.gradients[3 * a + j] * values[i][node], x)
        )
      );
      [Math.hypot(...off) ** 2, Math.hypot(...u) ** 2, energy(slopesOff), energy(gradients)].forEach((x, k) =>
        sums[k] += element.volume * x
      );
    }
  });
  return { l2: Math.sqrt(sums[0] / sums[1]), energy: Math.sqrt(sums[2] / sums[3]) };
}

export function lame({ material_elasticity: young, poisson_ratio: poisson }, planeStress) {
  return {
    lambda: young * poisson / (1 + poisson) / (1 - (planeStress ? 1 : 2) * poisson),
    mu: young / (2 + 2 * poisson),
  };
}
