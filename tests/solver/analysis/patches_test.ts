/** Regions that end inside a face or a body get their exact area or volume. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { assertNear } from "../../support/assertions.ts";
import { hasGmsh } from "../../support/environment.ts";
import { block, boxRegion, model, rectangle, STEEL, WALL } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const ignore = !hasGmsh;
const QUADRATIC = { material_elasticity: 210e3, poisson_ratio: 0.3, element_order: 2 };
const CLAMP = [{ x_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }];
const geo = (text, size) => ({
  "part.geo": `SetFactory("OpenCASCADE"); ${text}\nMesh.MeshSizeMax = ${size};\n`,
});
const BAR = geo("Box(1) = {0, 0, 0, 200, 40, 20};", 8);
const TUBE = geo(
  `Cylinder(1) = {0, 0, 0, 0, 0, 30, 20}; Cylinder(2) = {0, 0, 0, 0, 0, 30, 10};
  BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}`,
  6,
);
const FLOOR = [{ z_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }];

Deno.test("a force on a patch has the moment of the patch's centre", { ignore }, async () => {
  const patch = [boxRegion([183, 25, 20], [200, 40, 20]), { force: [0, 0, -1000] }];
  const { summary } = await solved(model(QUADRATIC, { clamp: CLAMP, patch }), BAR);
  assertNear(summary.conditions.patch.moment[0], -1000 * 32.5, 1e-12);
  assertNear(summary.conditions.patch.moment[1], 1000 * 191.5, 1e-12);
  assert.deepEqual(summary.warnings, []);
});

Deno.test("heat on a patch gives the temperature of Fourier's series", { ignore }, async () => {
  const [x, y] = [20, 0];
  let exact = 0;
  for (let m = 0; m < 1500; m++) {
    for (let n = 0; n < 300; n++) {
      const [a, b] = [(m + 0.5) * Math.PI / 200, n * Math.PI / 40];
      const alongX = (Math.cos(10 * a) - Math.cos(25 * a)) / (100 * a) * Math.sin(a * x);
      const alongY = n === 0 ? 14 / 40 : Math.sin(14 * b) / (20 * b) * Math.cos(b * y);
      const decay = Math.hypot(a, b);
      exact += 10 / (15 * 14) * alongX * alongY / (0.2 * decay * Math.tanh(20 * decay));
    }
  }
  const loads = {
    sink: [{ x_target_max: 0 }, { temperature: 0 }],
    chip: [boxRegion([10, 0, 20], [25, 14, 20]), { heat: 10 }],
  };
  const metadata = { physics: "thermal", thermal_conductivity: 0.2, element_order: 2 };
  const { summary } = await solved(model(metadata, loads, { probes: { hot: [x, y, 20] } }), BAR);
  assertNear(summary.probes.hot.temperature, exact, 0.015);
});

Deno.test(
  "a clamp that ends inside a plate leaves a cantilever of the right length",
  { ignore },
  async () => {
    const beam = 1000 * 28 ** 3 / (3 * 210e3 * 100 * 4 ** 3 / 12) + 1000 * 28 / (5 / 6 * 105e3 * 400);
    for (const clamp of [{ x_target_max: 72 }, { where: "x < 72" }]) {
      const loads = { clamp: [clamp, CLAMP[1]], tip: [{ x_target_min: 100 }, { force: [0, 0, -1000] }] };
      const { summary } = await solved(
        model({ ...QUADRATIC, poisson_ratio: 0 }, loads, { probes: { tip: [100, 50, 2] } }),
        geo("Box(1) = {0, 0, 0, 100, 100, 4};", 9),
      );
      assertNear(summary.probes.tip.uz, -beam, 0.015);
    }
  },
);

Deno.test("random patches on a solid's faces have their exact total and moment", async () => {
  const size = [30, 20, 10];
  const share = fc.integer({ min: 0, max: 997 }).map((k) => k / 997);
  const range = fc.uniqueArray(share, { minLength: 2, maxLength: 2 }).map((ends) =>
    ends.sort((a, b) => a - b)
  );
  // Each gives a region in the face's coordinates u and v, its area and centroid, and whether its border is curved.
  const shapes = {
    box: ([u0, u1], [v0, v1]) => ({ area: (u1 - u0) * (v1 - v0), centre: [(u0 + u1) / 2, (v0 + v1) / 2] }),
    square: ([u0, u1], [v0, v1]) => ({
      ...shapes.box([u0, u1], [v0, v1]),
      where: `max(abs(u - ${(u0 + u1) / 2}) / ${u1 - u0}, abs(v - ${(v0 + v1) / 2}) / ${v1 - v0}) <= 0.5`,
    }),
    triangle: ([u0, u1], [v0, v1]) => ({
      area: (u1 - u0) * (v1 - v0) / 2,
      centre: [(2 * u0 + u1) / 3, (2 * v0 + v1) / 3],
      where: `u > ${u0} && v > ${v0} && (u - ${u0}) / ${u1 - u0} + (v - ${v0}) / ${v1 - v0} < 1`,
    }),
    disc: ([u0, u1], [v0, v1]) => {
      const r = Math.min(u1 - u0, v1 - v0) / 2;
      const centre = [u0 + r, v0 + r];
      return {
        area: Math.PI * r * r,
        centre,
        curved: true,
        where: `hypot(u - ${centre[0]}, v - ${centre[1]}) <= ${r}`,
      };
    },
  };
  const faces = fc.tuple(fc.constantFrom(0, 1, 2), fc.constantFrom(...Object.keys(shapes)), range, range);
  await fc.assert(
    fc.asyncProperty(faces, async ([axis, kind, us, vs]) => {
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      const ranges = [us.map((t) => t * size[u]), vs.map((t) => t * size[v])];
      const { area, centre, where, curved } = shapes[kind](...ranges);
      const corner = (end) => size.with(u, ranges[0][end]).with(v, ranges[1][end]);
      const region = where
        ? {
          [`${"xyz"[axis]}_target_min`]: size[axis],
          where: where.replace(/\bu\b/g, "xyz"[u]).replace(/\bv\b/g, "xyz"[v]),
        }
        : boxRegion(corner(0), corner(1));
      const { summary } = await solved(
        model(QUADRATIC, { clamp: CLAMP, patch: [region, { pressure: -1 }] }),
        block(size, [4, 3, 2], 0.2),
      );
      const { force, moment } = summary.conditions.patch;
      const tolerance = curved ? 1e-3 : 1e-9;
      assertNear(force[axis], area, tolerance);
      assertNear(moment[u], area * centre[1], tolerance, area * size[v]);
      assertNear(moment[v], -area * centre[0], tolerance, area * size[u]);
      assertNear(summary.mesh.measure, 6000, 1e-12);
      // Only a strip far narrower than the cells leaves needles: the patch itself, or what is left beside it.
      const isNarrow = ranges.some(([from, to], k) => Math.min(from, to - from, size[[u, v][k]] - to) < 0.5);
      assert(isNarrow || summary.solver.iterations < 100, `${summary.solver.iterations} iterations`);
    }),
    { seed: 12, numRuns: 25, endOnFailure: true },
  );
});

Deno.test("a patch on a bore has its true area, on linear and on curved cells", { ignore }, async () => {
  const pin = [{ where: "hypot(x, y) == 10 && x > 3 && abs(z - 17) < 6.5" }, { pressure: 1 }];
  for (const order of [1, 2]) {
    const { summary } = await solved(model(STEEL, { floor: FLOOR, pin }), TUBE, { order });
    assertNear(summary.conditions.pin.force[0], 2 * Math.sqrt(100 - 9) * 13, 1e-4);
    assert.doesNotMatch(summary.warnings.join(), /cuts through/);
  }
});

Deno.test(
  "a margin around a face takes that face, and no strips of those beside it",
  { ignore },
  async () => {
    const loads = {
      floor: [{ z_target_max: 0.1 }, FLOOR[1]],
      lid: [{ z_target_min: 29.9 }, { traction: [0, 0, 1] }],
      bore: [{ where: "hypot(x, y) <= 10.1" }, { traction: [0, 0, 1] }],
    };
    const { summary } = await solved(model(QUADRATIC, loads), TUBE);
    assertNear(summary.conditions.lid.force[2], Math.PI * 300, 2e-4);
    assertNear(summary.conditions.bore.force[2], Math.PI * 600, 2e-4);
    assert.deepEqual(summary.warnings, []);
  },
);

Deno.test("volumes of heat are exact: a slab, a corner, and a ball smaller than an element", async () => {
  const loads = {
    sink: [{ x_target_max: 0 }, { temperature: 0 }],
    slab: [{ z_target_min: 8.3 }, { heat_source: 1 }],
    corner: [{ where: "x < 11 || y < 4.4" }, { heat_source: 1 }],
    ball: [{ where: "hypot(x - 21, y - 11, z - 3) < 1" }, { heat_source: 1 }],
    chip: [boxRegion([13, 12, 2], [17, 15, 6]), { heat: 5 }],
  };
  const { summary: { conditions, warnings } } = await solved(
    model({ physics: "thermal", thermal_conductivity: 1, element_order: 2 }, loads),
    block([30, 20, 10], [4, 3, 2], 0.2),
  );
  assertNear(conditions.slab.heat, 600 * 1.7, 1e-9);
  assertNear(conditions.corner.heat, 10 * (220 + 19 * 4.4), 1e-9);
  assertNear(conditions.ball.heat, 4 / 3 * Math.PI, 1e-3);
  assertNear(conditions.chip.heat, 5, 1e-9);
  assert.deepEqual(warnings, []);
});

Deno.test("a round inlay by `where` keeps its area and its stress under refinement", async (test) => {
  // Eshelby: in a wide plate under an even pull σ, with ν = 0, an inlay k times as stiff has the stress 2 σ k / (1 + k).
  const disc = { where: "hypot(x, y) <= 1.3" };
  const loads = {
    left: [{ x_target_max: 0 }, { ux: 0 }],
    bottom: [{ y_target_max: 0 }, { uy: 0 }],
    pull: [{ where: "x >= 40 || y >= 40" }, { pressure: -1 }],
    weight: [disc, { body_force: [1e-9, 0] }],
  };
  const rest = {
    materials: { inlay: { region: disc, material_elasticity: 600e3 } },
    probes: { inlay: [0.5, 0.5] },
  };
  const metadata = {
    ...STEEL,
    poisson_ratio: 0,
    element_order: 2,
    characteristic_length_max: 8,
    target_error: 2e-5,
  };
  for (
    const [name, part] of [["a drawing", rectangle(40, 40)], [
      "a .geo",
      geo("Rectangle(1) = {0, 0, 0, 40, 40};", 8),
    ]]
  ) {
    await test.step({
      name,
      ignore: name === "a .geo" && ignore,
      async fn() {
        const { summary } = await solved(model(metadata, loads, rest), part);
        assert(summary.mesh.refinements > 1);
        assertNear(summary.conditions.weight.force[0], 1e-9 * Math.PI * 1.3 ** 2 / 4, 1e-4);
        assertNear(summary.probes.inlay.sxx, 1.5, 2e-3);
        assert.deepEqual(summary.warnings, []);
      },
    });
  }
});

Deno.test("a round patch and a round core of a solid keep their size under refinement", async () => {
  const loads = {
    rod: [{ where: "hypot(x - 8, y - 10) <= 4" }, { temperature: 0, heat_source: 1 }],
    spot: [{ where: "z >= 10 && hypot(x - 22, y - 9) < 3" }, { heat_flux: 1 }],
  };
  const metadata = { physics: "thermal", thermal_conductivity: 1, element_order: 2, target_error: 0.03 };
  const { summary, nodes } = await solved(model(metadata, loads), block([30, 20, 10], [4, 3, 2], 0.2));
  assert(summary.mesh.refinements > 0);
  assertNear(summary.conditions.spot.heat, 9 * Math.PI, 2e-4);
  nodes.x.forEach((x, i) => assert(Math.hypot(x - 8, nodes.y[i] - 10) > 4.001 || nodes.temperature[i] === 0));
});

Deno.test("a force on each vertex keeps the mesh, and the share that is then off is told", async () => {
  const weight = [{ where: "x >= 13" }, { body_force: [0, -1] }];
  const tip = [{ x_target_min: 20 }, { fy: -1 }];
  const strip = {
    "strip.off":
      "OFF\n6 4 0\n0 0 0\n16 0 0\n20 0 0\n0 4 0\n16 4 0\n20 4 0\n3 0 1 4\n3 0 4 3\n3 1 2 5\n3 1 5 4\n",
  };
  const kept = await solved(model(STEEL, { wall: WALL, weight, tip }), strip);
  assert.equal(kept.summary.mesh.elements, 4);
  // 3 of the region's 7 lie in the two elements that are left out.
  assert.match(
    kept.messages,
    /weight.region: its border cuts through elements, so 43% of it is left out.*"force"/,
  );
  const cut = await solved(model(STEEL, { wall: WALL, weight }), strip);
  assertNear(cut.summary.conditions.weight.force[1], -28, 1e-12);
  assert.match(cut.messages, /strip.off: cut its elements where regions end/);
});

Deno.test("a border that cannot be followed is warned of", async () => {
  const stripes = [{ where: "floor(x / 10) % 2 == 0" }, { body_force: [0, -1] }];
  const { messages } = await solved(
    model({ ...STEEL, characteristic_length_max: 3 }, { wall: WALL, stripes }),
    rectangle(100, 40),
  );
  assert.match(messages, /stripes.region: its border cuts through elements, so \d+% of it/);
});
