/** Small models and geometries for tests. */

/** An SVG of these shapes. Its y is negated when it is read. */
export function svg(...shapes) {
  return { "part.svg": `<svg xmlns="http://www.w3.org/2000/svg">${shapes.join("")}</svg>` };
}

/** A CSV of vertices, in the model's own coordinates. */
export function polygon(...points) {
  return { "outer.csv": `x,y\n${points.join("\n")}\n` };
}

export function rectangle(width, height, x = 0, y = 0) {
  return polygon([x, y], [x + width, y], [x + width, y + height], [x, y + height]);
}

/** The quarter in x, y ≥ 0 between two ellipses, with its arcs named "inner" and "outer". */
export function quarterRing([a, b], [c, d]) {
  return svg(
    `<path id="inner" d="M${a} 0A${a} ${b} 0 0 0 0 ${-b}"/><path id="left" d="M0 ${-b}V${-d}"/>`,
    `<path id="outer" d="M0 ${-d}A${c} ${d} 0 0 1 ${c} 0"/><path id="bottom" d="M${c} 0H${a}"/>`,
  );
}

/** The keys of a region for the box between two corners. */
export function boxRegion(low, high) {
  return Object.fromEntries(
    low.flatMap((x, axis) => [[`${"xyz"[axis]}_target_min`, x], [`${"xyz"[axis]}_target_max`, high[axis]]]),
  );
}

/** Each condition is [region, targets]. */
export function model(metadata, conditions, rest = {}) {
  const entries = Object.entries(conditions).map(([name, [region, targets]]) => [name, { region, targets }]);
  return { metadata, boundary_conditions: Object.fromEntries(entries), ...rest };
}

export const STEEL = { part_thickness: 1, material_elasticity: 200e3, poisson_ratio: 0.3 };

/** A clamp at x = 0, in the plane. */
export const WALL = [{ x_target_max: 0 }, { ux: 0, uy: 0 }];

/** Rollers on both axes, for a quarter of a symmetric part. */
export const SYMMETRY = { left: [{ x_target_max: 0 }, { ux: 0 }], bottom: [{ y_target_max: 0 }, { uy: 0 }] };

/**
 * A block from the origin to `size`, as a Medit mesh with six tetrahedra in each of its `counts` cubes. Inner
 * nodes are pushed about by `jitter` of a cube.
 */
export function block(size, counts, jitter = 0) {
  const [nx, ny, nz] = counts.map((count) => count + 1);
  const points = [];
  const cells = [];
  for (let node = 0; node < nx * ny * nz; node++) {
    const at = [node % nx, Math.floor(node / nx) % ny, Math.floor(node / (nx * ny))];
    const inner = at.every((k, axis) => k > 0 && k < counts[axis]);
    points.push(
      at.map((k, axis) =>
        (k + (inner ? jitter * Math.sin(7 * node + 3 * axis) : 0)) * size[axis] / counts[axis]
      ),
    );
    if (at.some((k, axis) => k === counts[axis])) continue;
    const steps = [1, nx, nx * ny];
    for (const a of steps) {
      for (const b of steps.filter((step) => step !== a)) {
        cells.push([0, a, a + b, 1 + nx + nx * ny].map((step) => node + step + 1));
      }
    }
  }
  const list = (rows) => `${rows.length}\n${rows.map((row) => `${row.join(" ")} 1`).join("\n")}`;
  return {
    "block.mesh": `MeshVersionFormatted 2\nDimension 3\nVertices\n${list(points)}\nTetrahedra\n${
      list(cells)
    }\nEnd\n`,
  };
}
