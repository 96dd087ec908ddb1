import { assertNear, assertRefused } from "../../support/assertions.ts";
import { hasGmsh } from "../../support/environment.ts";
import { block, model, rectangle, STEEL, svg, WALL } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const BAR = rectangle(100, 10);
const SIZED = { ...STEEL, characteristic_length_max: 4 };
const PULL = [{ x_target_min: 100 }, { force: [500, 0] }];
const run = (conditions, metadata = {}, geometry = BAR) =>
  solved(model({ ...SIZED, ...metadata }, conditions), geometry);
const ignore = !hasGmsh;
const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });

Deno.test("a part that is free to move is refused, with the motion", async () => {
  const cases = [
    [{ pull: PULL }, /free to slide along x, slide along y and rotate\./],
    [{ wall: [{ x_target_max: 0 }, { ux: 0 }] }, /free to slide along y\./],
    [{ pin: [{ point: [100, 10] }, { ux: 0, uy: 0 }] }, /free to rotate about \(100, 10\)/],
    [
      { a: [{ y_target_max: 0 }, { ux: 0 }], b: [{ x_target_max: 0 }, { uy: 0 }] },
      /free to rotate about \(0, 0\)/,
    ],
  ];
  for (const [conditions, pattern] of cases) {
    await assertRefused(
      () => run(conditions),
      /input\.json:\d+:\d+: boundary_conditions: the part is/,
      pattern,
    );
  }
  const wheel = svg('<circle cx="3" r="10"/><circle id="hub" cx="3" r="4"/>');
  await assertRefused(
    () => run({ hub: [{ name: "hub" }, { un: 0 }] }, {}, wheel),
    /free to rotate about \(3, 0\)/,
  );
  const hinge = { edge: [{ x_target_max: 0, y_target_max: 0 }, { ux: 0, uy: 0, uz: 0 }] };
  await assertRefused(
    () => run(hinge, {}, block([1, 1, 2], [2, 2, 2])),
    /free to rotate about z through \(0, 0, 1\)/,
  );
});

Deno.test("a loose piece is refused, and so is one that hangs by a corner", async () => {
  for (const x of [2, 1]) {
    const mesh = {
      "two.off": `OFF\n6 2 0\n0 0 0\n1 0 0\n0 1 0\n2 0 0\n3 0 0\n3 1 0\n3 0 1 2\n3 ${x === 1 ? 1 : 3} 4 5\n`,
    };
    await assertRefused(
      () => run({ wall: WALL }, {}, mesh),
      /the loose piece at/,
      x === 1 ? /free to rotate about \(1, 0\)/ : /slide along x/,
    );
  }
});

Deno.test("the facets of a frictionless bore do not hold what the bore does not", { ignore }, async () => {
  const tube = {
    "tube.geo":
      'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 3, 2}; Cylinder(2) = {0, 0, 0, 0, 0, 3, 1};\nBooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n',
  };
  const bore = [{ where: "hypot(x, y) <= 1" }, { un: 0 }];
  const end = [{ z_target_max: 0 }, { uz: 0 }];
  const key = [{ point: [2, 0, 0] }, { uy: 0 }];
  const press = [{ z_target_min: 3 }, { force: [0, 0, -5] }];
  await assertRefused(() => solved(model(sized(0.4), { bore, key, press }), tube), /free to slide along z/);
  await assertRefused(() => solved(model(sized(0.4), { bore, end, press }), tube), /free to rotate about z/);
  const { summary } = await solved(model(sized(0.4), { bore, end, key, press }), tube);
  assertNear(summary.conditions.end.force[2], 5, 0.01);
});
