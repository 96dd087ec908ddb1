import assert from "node:assert/strict";
import { assertNear, assertRefused } from "../../../support/assertions.ts";
import { withEveryMethod } from "../../../support/backends.ts";
import { block, model, rectangle, WALL } from "../../../support/models.ts";
import { solved } from "../../../support/study.ts";

const YOUNG = 200e3;
const SOLID = { material_elasticity: YOUNG, poisson_ratio: 0, element_order: 2 };
const PLANE = { ...SOLID, part_thickness: 2, characteristic_length_max: 2 };
const CLAMP = [{ x_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }];
const END = { x_target_min: 100 };
const STRIP = rectangle(100, 10);

function assertVector(actual, expected, tolerance, scale = Math.hypot(...expected)) {
  expected.forEach((x, axis) => assertNear([actual].flat()[axis], x, tolerance, scale));
}

withEveryMethod("a rigid end under a remote pull moves as beam theory says, exactly", async (options) => {
  // The pull is 20 off the axis along y and 30 along z, which is pure bending about both.
  const { summary } = await solved(
    model(SOLID, { wall: CLAMP, end: [END, { force: [100, 0, 0], at: [150, 25, 35], rigid: true }] }),
    block([100, 10, 10], [12, 3, 3], 0.2),
    options,
  );
  const [aboutY, aboutZ] = [3000, -2000].map((moment) => moment * 100 / (YOUNG * 1e4 / 12));
  const { displacement, rotation } = summary.conditions.end;
  assertVector(rotation, [0, aboutY, aboutZ], 1e-6);
  assertVector(displacement, [100 / YOUNG + 30 * aboutY - 20 * aboutZ, 100 * aboutZ, -100 * aboutY], 1e-6);
  assertVector(summary.conditions.wall.force, [-100, 0, 0], 1e-6);
  assertVector(summary.balance.moment, [0, 0, 0], 1e-6, 3000);
  assert.ok(summary.solver.iterations <= 60, `${summary.solver.iterations} iterations`);
});

withEveryMethod(
  "a rigid half of a strip keeps its shape, on either order and on a subdivided mesh",
  async (options) => {
    const subdivided = options.solver === "multigrid" && options.backend === "cpu";
    for (
      const metadata of [{}, ...subdivided ? [{ element_order: 1, characteristic_length_max: 0.2 }] : []]
    ) {
      const { summary, nodes } = await solved(
        model({ ...PLANE, ...metadata }, {
          wall: WALL,
          half: [{ x_target_min: 50 }, { rigid: true }],
          end: [END, { moment: 500 }],
        }),
        STRIP,
        options,
      );
      const { rotation } = summary.conditions.half;
      assertNear(rotation, 500 * 50 / (YOUNG * 2e3 / 12), 2e-3);
      nodes.x.forEach((x, node) =>
        x >= 50 && assertNear(nodes.uy[node], rotation * (x - 25), 1e-3, 25 * rotation)
      );
      assert.ok(summary.solver.iterations <= 40, `${summary.solver.iterations} iterations`);
    }
  },
);

Deno.test("a rigid face stays plane under a force at its corner, and a loose one does not", async () => {
  const bulgeOf = async (rigid) => {
    const { nodes } = await solved(
      model(PLANE, {
        wall: WALL,
        end: [END, { rigid }],
        corner: [{ point: [100, 10] }, { force: [100, 0] }],
      }),
      STRIP,
    );
    const [low, middle, high] = [0, 5, 10].map((y) =>
      nodes.ux[nodes.x.findIndex((x, node) => x === 100 && Math.abs(nodes.y[node] - y) < 1e-9)]
    );
    return Math.abs(low + high - 2 * middle) / high;
  };
  assert.ok(await bulgeOf(true) < 1e-10);
  assert.ok(await bulgeOf(false) > 1e-2);
});

Deno.test("supports on a rigid region hold it, and take their reactions from it", async () => {
  // A guided end: it cannot turn, and is pushed across by 0.1. Timoshenko's beam has a shear area of 5/6.
  const { summary } = await solved(
    model(PLANE, {
      wall: WALL,
      end: [END, { rigid: true, ux: 0 }],
      jack: [{ point: [100, 0] }, { uy: 0.1 }],
    }),
    STRIP,
    { tolerance: 1e-10 },
  );
  const force = 0.1 / (1e6 / (12 * YOUNG * 2e3 / 12) + 100 / (YOUNG / 2 * 20 * 5 / 6));
  const { jack, end } = summary.conditions;
  assertVector(jack.force, [0, force], 2e-3);
  assertNear(end.moment, -50 * jack.force[1], 1e-3);
  assertVector(end.displacement, [0, 0.1], 1e-9);
  assertVector(summary.balance.force, [0, 0], 1e-6, force);
});

Deno.test("a rigid region on a plane of symmetry, in a ring, and on a free part only slides", async () => {
  const stretch = 1000 * 100 / (YOUNG * 20);
  const pull = { force: [1000, 0], rigid: true };
  const half = await solved(
    model(PLANE, { wall: WALL, mirror: [{ y_target_max: 0 }, { uy: 0 }], end: [END, pull] }),
    STRIP,
  );
  assertVector(half.summary.conditions.end.displacement, [stretch, 0], 1e-6);
  const free = await solved(
    model(PLANE, { left: [{ x_target_max: 0 }, { ...pull, force: [-1000, 0] }], end: [END, pull] }),
    STRIP,
  );
  assertVector(free.summary.conditions.end.displacement, [stretch / 2, 0], 1e-6);
  const ring = await solved(
    model({ ...PLANE, idealization: "axisymmetric" }, {
      floor: [{ y_target_max: 0 }, { uy: 0 }],
      lid: [{ y_target_min: 10 }, { rigid: true }],
      rim: [{ y_target_min: 10, x_target_min: 4 }, { force: [0, 1000] }],
    }),
    rectangle(6, 10),
  );
  ring.nodes.y.forEach((y, node) =>
    assertNear(ring.nodes.uy[node], 1000 * y / (YOUNG * 36 * Math.PI), 1e-6, 1e-3)
  );
});

Deno.test("a straight edge of a solid can be rigid, though nothing turns it about itself", async () => {
  const { summary } = await solved(
    model(SOLID, { wall: CLAMP, edge: [{ ...END, z_target_min: 10 }, { rigid: true, force: [0, 0, 10] }] }),
    block([100, 10, 10], [10, 2, 2]),
  );
  assertNear(summary.extrema.uz.max, 10 * 1e6 / (3 * YOUNG * 1e4 / 12), 0.02);
});

Deno.test("a rigid region that is held in conflict, or that touches another, is refused", async () => {
  const refused = (conditions, ...patterns) =>
    assertRefused(() => solved(model(PLANE, conditions), STRIP), ...patterns);
  await refused(
    { wall: WALL, top: [{ y_target_min: 10 }, { rigid: true }], end: [END, { ux: 0.1 }] },
    /top\.targets\.rigid/,
    /"wall" and "end"|"end" and "wall"/,
  );
  await refused(
    { wall: WALL, top: [{ y_target_min: 10 }, { rigid: true }], end: [END, { rigid: true }] },
    /touches the rigid region of "top"/,
  );
  await refused({ wall: WALL, corner: [{ point: [100, 0] }, { rigid: true }] }, /one vertex/);
});

Deno.test("a rigid region with no load of its own reports the motion of its point", async () => {
  const { summary } = await solved(
    model(PLANE, {
      wall: WALL,
      pointer: [END, { rigid: true, at: [150, 5] }],
      twist: [END, { moment: 100 }],
    }),
    STRIP,
  );
  const angle = 100 * 100 / (YOUNG * 2 * 10 ** 3 / 12);
  assertVector(summary.conditions.pointer.displacement, [0, (50 + 50) * angle], 1e-6);
});
