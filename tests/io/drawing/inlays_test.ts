import assert from "node:assert/strict";
import fc from "fast-check";
import { VOID } from "../../../solver/geometry/outline.ts";
import { assertNear, assertRefused } from "../../support/assertions.ts";
import {
  assertBounds,
  assertPart,
  assertZones,
  chordLength,
  circle,
  dxf,
  dxfBox,
  dxfLine,
  edgesNamed,
  pen,
  rect,
  svg,
  zoneAreas,
} from "./support.ts";

const { PI } = Math;
const OUTER = rect(0, 0, 100, 50, 'id="OUTER"');
const id = (name) => `id="${name}"`;

Deno.test("inlays nest, and may hold holes", async () => {
  const body = OUTER + circle(50, 25, 20, id("a")) + circle(50, 25, 10, id("b")) +
    circle(50, 25, 5, id("INNER"));
  const outline = await svg(body, { inlays: ["a", "b", "absent"] });
  assertPart(outline, 5000 - 25 * PI, 1);
  assertZones(outline, { "OUTER": 5000 - 400 * PI, "OUTER+a": 300 * PI, "OUTER+a+b": 75 * PI });
  assert.deepEqual(outline.zones.find((names) => names.length === 3), ["OUTER", "a", "b"]);
});

Deno.test("an inlay may share edges with the outline, even when rounded differently", async () => {
  const outline = await svg(rect(0.0002, 0, 100, 20, id("top")) + OUTER, { inlays: ["top"] });
  assertZones(outline, { "OUTER": 3000, "OUTER+top": 2000 });
  assert.equal(outline.edges.length, 7);
  assert.equal(chordLength(edgesNamed(outline, "top")), 240);
});

Deno.test("an inlay that sticks out is clipped, on the true curves", async () => {
  const outline = await svg(circle(0, 0, 1, id("OUTER")) + circle(0.6, 0.8, 1, id("lens")), {
    inlays: ["lens"],
  });
  const lens = 2 * PI / 3 - Math.sqrt(3) / 2;
  assertZones(outline, { "OUTER": PI - lens, "OUTER+lens": lens });
  assert.match(outline.notices[0], /clipped/);
  assertZones(await svg(OUTER + rect(-900, 30, 2000, 900, id("a")), { inlays: ["a"] }), {
    "OUTER": 3000,
    "OUTER+a": 2000,
  });
});

Deno.test("an inlay may touch the outline at a tangent, or share an arc with it", async () => {
  const disc = circle(0, 0, 10, id("OUTER"));
  const inlays = ["a"];
  assertZones(await svg(disc + circle(3, 4, 5, id("a")), { inlays }), {
    "OUTER": 75 * PI,
    "OUTER+a": 25 * PI,
  }, 1e-5);
  assertZones(await svg(OUTER + circle(50, 25, 25, id("a")), { inlays }), {
    "OUTER": 5000 - 625 * PI,
    "OUTER+a": 625 * PI,
  });
  assertZones(await svg(disc + pen("M0 0L8 6A10 10 0 0 1-6 8z", id("a")), { inlays }), {
    "OUTER": 75 * PI,
    "OUTER+a": 25 * PI,
  });
});

Deno.test("three inlays may touch along one tangent", async () => {
  const body = rect(0, 0, 20, 20, id("OUTER")) + circle(12, 12, 1, 'id="a" transform="rotate(165 12 12)"') +
    rect(7, 11, 4, 4, id("b")) +
    circle(7, 12, 4, 'id="c" transform="rotate(60 7 12)"');
  const outline = await svg(body, { inlays: ["a", "b", "c"] });
  assertNear(zoneAreas(outline)["OUTER+a"], PI, 1e-4);
});

Deno.test("a hole level with a cusp is placed in the right zone", async () => {
  const body = rect(0, 0, 20, 20, id("OUTER")) + circle(12, 11, 3, 'id="a" transform="rotate(56 12 11)"') +
    rect(9, 7, 8, 8, id("b")) + circle(11, 11, 1, id("INNER"));
  assertZones(await svg(body, { inlays: ["a", "b"] }), {
    "OUTER": 336,
    "OUTER+b": 64 - 9 * PI,
    "OUTER+a+b": 8 * PI,
  }, 1e-4);
});

Deno.test("abutting shapes make the part together, with a hole across their border", async () => {
  const body = rect(0, 0, 60, 50, id("a")) + rect(60, 0, 40, 50, id("b")) + circle(60, 25, 10);
  for (const inlays of [["a"], ["b"], ["a", "b"]]) {
    assertZones(await svg(body, { inlays }), { a: 3000 - 50 * PI, b: 2000 - 50 * PI });
  }
});

Deno.test("the outer shape's material belongs only where no inlay covers it", async () => {
  const body = `<g id="steel">${rect(0, 0, 100, 50)}${circle(20, 25, 5)}${circle(70, 25, 10, id("brass"))}${
    circle(70, 25, 2)
  }</g>`;
  const outline = await svg(body, { inlays: ["steel", "brass"] });
  assertZones(outline, { steel: 5000 - 125 * PI, brass: 96 * PI });
  assertPart(outline, 5000 - 29 * PI, 2);
});

Deno.test("a layer may hold several inlays, rings and loose strokes", async () => {
  const ring = (r, layer) => `CIRCLE 8 ${layer} 10 0 20 0 40 ${r}`;
  const inlays = ["A", "B"];
  assertZones(await dxf([ring(3, "A"), ring(2, "A"), ring(2, "B"), ring(1, "B")], {}, { inlays }), {
    A: 5 * PI,
    B: 3 * PI,
  });
  const loose = (corners, layer) => corners.slice(1).map((to, i) => dxfLine(...corners[i], ...to, layer));
  const right = loose([[4, 0], [9, 0], [9, 2], [4, 2], [4, 0]], "A");
  const left = loose([[4, 0], [0, 0], [0, 2], [4, 2]], "0");
  assertZones(await dxf([...left, ...right], {}, { inlays }), { "": 8, "A": 10 });
  assertZones(
    await dxf([dxfBox(0, 0, 9, 9), dxfBox(1, 1, 2, 2, "A"), dxfBox(3, 3, 5, 5, "A")], {}, { inlays }),
    { "0": 76, "0+A": 5 },
  );
});

Deno.test("an inlay that is open, off the part or in a hole is refused", async () => {
  const options = { inlays: ["a"] };
  await assertRefused(
    () => svg(OUTER + pen("M9 9h9v9H9", id("a")), options),
    /inlay "a" must be a closed shape/,
  );
  await assertRefused(() => svg(OUTER + circle(200, 0, 5, id("a")), options), /2 separate parts/);
  await assertRefused(
    () => svg(OUTER + circle(20, 20, 9, id("INNER")) + circle(20, 20, 5, id("a")), options),
    /lies in a hole/,
  );
});

Deno.test("a mark along an edge names that stretch, and leaves the edge where it was", async () => {
  const outline = await svg(pen("M100.0004 10V30", id("load")) + OUTER, { marks: ["load"] });
  const [{ curve, names, right }, ...others] = edgesNamed(outline, "load");
  assert.deepEqual([curve.from, curve.to, names, right, others], [
    [100, -30],
    [100, -10],
    ["OUTER", "load"],
    VOID,
    [],
  ]);
});

Deno.test("a mark inside the part is an inner edge, cut off at holes and at the outline", async () => {
  const body = OUTER + circle(50, 25, 10, id("INNER")) + pen("M-9 25H109", id("joint")) +
    '<polyline id="tick" points="9 9 12 13 12 20"/>';
  const outline = await svg(body, { marks: ["joint", "tick"] });
  assertZones(outline, { OUTER: 5000 - 100 * PI });
  assert.equal(outline.zones.length, 1);
  assertNear(chordLength(edgesNamed(outline, "joint")), 80, 1e-12);
  assert.deepEqual(edgesNamed(outline, "tick").map(({ left, right }) => [left, right]), [[0, 0], [0, 0]]);
});

Deno.test("a mark may be a side of the outline itself", async () => {
  const sides = [dxfLine(0, 0, 9, 0, "OUTER"), dxfLine(9, 0, 9, 2, "OUTER"), dxfLine(9, 2, 0, 2, "OUTER")];
  const outline = await dxf([...sides, dxfLine(0, 0, 0, 2, "wall"), dxfLine(4, 0, 4, 2, "joint")], {}, {
    marks: ["wall", "joint"],
  });
  assertZones(outline, { OUTER: 18 });
  assertBounds({ edges: edgesNamed(outline, "wall") }, [[0, 0], [0, 2]]);
  assert.equal(edgesNamed(outline, "joint")[0].right, 0);
});

Deno.test("a closed mark is a hole, unless naming would have ignored it", async () => {
  const pin = circle(50, 25, 10, id("pin"));
  const options = { marks: ["pin"] };
  assertPart(await svg(rect(0, 0, 100, 50) + pin, options), 5000 - 100 * PI, 1);
  assertZones(await svg(OUTER + pin, options), { "OUTER": 5000 - 100 * PI, "OUTER+pin": 100 * PI });
});

Deno.test("zones of overlapping rectangles match a count of grid cells, at any angle and scale", async () => {
  const box = fc.tuple(
    fc.integer({ min: 0, max: 7 }),
    fc.integer({ min: 0, max: 7 }),
    fc.integer({ min: 1, max: 6 }),
    fc.integer({ min: 1, max: 6 }),
  );
  const cases = fc.tuple(
    fc.array(box, { minLength: 1, maxLength: 5 }),
    fc.integer({ min: 0, max: 90 }),
    fc.integer({ min: -6, max: 6 }),
  );
  await fc.assert(
    fc.asyncProperty(cases, async ([boxes, angle, power]) => {
      const inlays = boxes.map((_, i) => `n${i}`);
      const scale = 10 ** power;
      const expected = {};
      for (let cell = 0; cell < 64; cell++) {
        const x = cell % 8;
        const y = cell >> 3;
        const over = inlays.filter((_, i) =>
          [x, y].every((at, k) => at >= boxes[i][k] && at < boxes[i][k] + boxes[i][k + 2])
        );
        const key = ["OUTER", ...over].join("+");
        expected[key] = (expected[key] ?? 0) + scale ** 2;
      }
      const shapes = rect(0, 0, 8, 8, id("OUTER")) +
        boxes.map((box, i) => rect(...box, id(inlays[i]))).join("");
      assertZones(await svg(`<g transform="rotate(${angle})">${shapes}</g>`, { inlays, scale }), expected);
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("overlapping circles each keep their area, tangent or not", async () => {
  const disc = fc.tuple(
    fc.integer({ min: 6, max: 14 }),
    fc.integer({ min: 6, max: 14 }),
    fc.integer({ min: 1, max: 6 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(disc, { minLength: 2, maxLength: 4 }), async (discs) => {
      const inlays = discs.map((_, i) => `n${i}`);
      const body = rect(0, 0, 20, 20, id("OUTER")) +
        discs.map((disc, i) => circle(...disc, id(inlays[i]))).join("");
      const areas = Object.entries(zoneAreas(await svg(body, { inlays })));
      discs.forEach(([, , r], i) => {
        assertNear(
          areas.reduce((sum, [key, area]) => sum + (key.includes(inlays[i]) ? area : 0), 0),
          PI * r * r,
          1e-4,
        );
      });
    }),
    { seed: 2, numRuns: 60 },
  );
});
