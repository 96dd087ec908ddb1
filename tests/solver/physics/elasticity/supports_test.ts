import assert from "node:assert/strict";
import { assertNear } from "../../../support/assertions.ts";
import { hasGmsh } from "../../../support/environment.ts";
import { model, polygon, quarterRing, rectangle, STEEL, svg } from "../../../support/models.ts";
import { solved } from "../../../support/study.ts";

const BAR = rectangle(100, 10);
const SIZED = { ...STEEL, characteristic_length_max: 4 };
const run = (conditions, metadata = {}, geometry = BAR, rest = {}) =>
  solved(model({ ...SIZED, ...metadata }, conditions, rest), geometry);
const ignore = !hasGmsh;
const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });
const geo = (text) => ({
  "part.geo":
    `SetFactory("OpenCASCADE");\n${text}\nBooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n`,
});

Deno.test("un holds a slanted edge, and lets it slide", async () => {
  const [c, s] = [Math.cos(0.5), Math.sin(0.5)];
  const corners = [[0, 0], [20, 0], [20, 5], [0, 5]].map(([x, y]) => [c * x - s * y, s * x + c * y]);
  const along = `(${c} * x + ${s} * y)`;
  const across = `(${c} * y - ${s} * x)`;
  const loads = {
    rollers: [{ where: `${along} <= 0 || ${across} <= 0` }, { un: 0 }],
    end: [{ where: `${along} >= 20` }, { un: 0.02 }],
  };
  const { summary } = await run(loads, { characteristic_length_max: 1 }, polygon(...corners));
  for (const end of ["min", "max"]) assertNear(summary.extrema.s1[end], 200, 1e-6);
  assertNear(summary.conditions.end.force[1], 1000 * s, 1e-6);
  assert.deepEqual(summary.warnings, []);
});

Deno.test("un on a curved edge gives the shrink fit of a ring", async () => {
  const loads = {
    cuts: [{ name: ["left", "bottom"] }, { un: 0 }],
    shaft: [{ name: "inner" }, { un: -1e-3 }],
  };
  const { summary } = await run(
    loads,
    { element_order: 2, characteristic_length_max: 0.1 },
    quarterRing([1, 1], [2, 2]),
    { probes: { bore: [0.6, 0.8] } },
  );
  const pressure = 1e-3 * 200e3 / (5 / 3 + 0.3);
  assertNear(summary.probes.bore.s2, -pressure, 0.01);
  assertNear(summary.conditions.shaft.force[0], pressure, 1e-3);
});

Deno.test("two rollers that meet on one smooth curve do not pin it", { ignore }, async () => {
  const half = (side) => [{ where: `hypot(x, y) <= 1 && ${side}` }, { un: 0 }];
  const loads = {
    upper: half("x + y >= -0.2"),
    lower: half("x + y <= 0.2"),
    turn: [{ where: "hypot(x, y) >= 2" }, { ux: "-1e-3 * y", uy: "1e-3 * x" }],
  };
  const { summary } = await solved(
    model(sized(0.25), loads),
    geo("Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};"),
  );
  assertNear(summary.peak.value, 0, 1e-5, 200);
});

Deno.test("a support along a line through the part holds all of that line", async () => {
  for (
    const line of [{ x_target_min: 50, x_target_max: 50 }, { where: "x == 50" }, {
      where: "abs(x - 49.995) <= 0.005",
    }]
  ) {
    const loads = { line: [line, { ux: 0, uy: 0 }], pull: [{ x_target_min: 100 }, { ux: 0.05 }] };
    const { summary } = await solved(model(sized(7, { poisson_ratio: 0 }), loads), rectangle(100, 40));
    assertNear(summary.conditions.line.force[0], -200 * 40, 1e-6);
    assert.deepEqual(summary.warnings, []);
  }
});

Deno.test("on a mesh that is kept, a support that catches only scattered nodes is warned of, and two feet are not", async () => {
  const held = async (region, part) =>
    (await solved(
      model(sized(1), { held: [region, { ux: 0, uy: 0 }], all: [{}, { fx: 1 }] }),
      part,
    )).messages;
  assert.match(
    await held({ x_target_min: 4.99, x_target_max: 5.01 }, rectangle(10, 10)),
    /holds only scattered nodes/,
  );
  assert.match(await held({ where: "x == 5" }, rectangle(10, 10)), /holds only scattered nodes/);
  assert.equal(await held({ y_target_max: -9.5 }, svg('<path d="M0 0H10V10H7V3H3V10H0Z"/>')), "");
});
