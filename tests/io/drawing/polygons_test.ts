import assert from "node:assert/strict";
import fc from "fast-check";
import { outlineFromPolygons } from "../../../io/drawing/part/polygons.ts";
import { assertRefused, recordingLog } from "../../support/assertions.ts";
import { assertPart, assertZones, checkOutline } from "./support.ts";

const box = (x, y, width, height) => [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
const regular = (count, r, x = 0, y = 0) =>
  Array.from(
    { length: count },
    (_, i) => [x + r * Math.cos(2 * Math.PI * i / count), y + r * Math.sin(2 * Math.PI * i / count)],
  );
const SQUARE = box(0, 0, 10, 10);

Deno.test("a star with a hole has its area in either winding, at any scale and offset", () => {
  const radii = fc.array(fc.integer({ min: 50, max: 100 }), { minLength: 5, maxLength: 60 });
  fc.assert(
    fc.property(
      radii,
      fc.integer({ min: -9, max: 9 }),
      fc.boolean(),
      fc.nat(1e6),
      (radii, power, reversed, offset) => {
        const scale = 10 ** power;
        const count = radii.length;
        const place = ([x, y]) => [(x + offset) * scale, y * scale];
        const star = radii.map((r, i) => place(regular(count, r)[i]));
        const area = radii.reduce((sum, r, i) => sum + r * radii.at(i - 1), 0) *
          Math.sin(2 * Math.PI / count) / 2;
        const outline = outlineFromPolygons(reversed ? [star[0], ...star.toReversed()] : star, [
          box(-9, -9, 20, 20).map(place),
        ]);
        assertPart(checkOutline(outline), (area - 400) * scale ** 2, 1, 1e-9);
        assert.equal(outline.edges.length, count + 4);
      },
    ),
    { seed: 4, numRuns: 100 },
  );
});

Deno.test("a named polygon can be an inlay", () => {
  const outline = outlineFromPolygons({ points: SQUARE, name: "base" }, [{
    points: box(0, 0, 5, 2),
    name: "pad",
  }], { inlays: ["pad"] });
  assertZones(checkOutline(outline), { "base": 90, "base+pad": 10 });
});

Deno.test("faulty polygons are refused, with the place", async () => {
  const cases = [
    [[[0, 0], [4, 4], [4, 0], [0, 4]], [], /the outer polygon crosses itself.* at \(2, 2\)/],
    [[[0, 0], [4, 0], [6, 0], [4, 0], [4, 4]], [], /runs back over itself.* at \(4, 0\)/],
    [[[0, 0], [1, 1], [2, 2]], [], /encloses no area/],
    [[[0, 0], [1, NaN], [2, 2]], [], /coordinate/],
    [SQUARE, [box(20, 0, 2, 2)], /hole polygon 2 \(2 × 2, centred at \(21, 1\)\) lies outside the part/],
    [SQUARE, [box(9, 4, 2, 2)], /crosses the edge of the part.* at \(10, [46]\)/],
    [SQUARE, [box(8, 4, 2, 2)], /touches the edge of the part.* at \(10, [46]\)/],
    [SQUARE, [[[5, 0], [6, 2], [4, 2]]], /touches the edge of the part.* at \(5, 0\)/],
    [SQUARE, [box(1, 1, 3, 3), box(3, 3, 2, 2)], /two holes overlap or touch at \((4, 3|3, 4)\)/],
    [SQUARE, [box(1, 1, 2, 2), box(3, 3, 2, 2)], /two holes overlap or touch at \(3, 3\)/],
    [SQUARE, [box(1, 1, 5, 5), box(2, 2, 1, 1)], /lies inside the hole/],
    [SQUARE, [box(-1, -1, 20, 20)], /encloses the whole part/],
    [SQUARE, [SQUARE], /coincides/],
  ];
  for (const [outer, holes, message] of cases) {
    await assertRefused(() => outlineFromPolygons(outer, holes), message);
  }
});

Deno.test("close vertices are merged with a notice, and the corner stays", () => {
  const log = recordingLog();
  const outline = outlineFromPolygons([[0, 0], [9.8, 0], [10, 0], [10.002, 0.3], [10, 10], [0, 10]], [], {
    mergeLength: 0.5,
    log,
  });
  assert.deepEqual(outline.edges.map(({ curve }) => curve.from).sort(), SQUARE.toSorted());
  assert.match(log.notices[0], /merged 2 vertices.*characteristic_length_min \(0.5\)/);
});

Deno.test("merging spares steps, chamfers, thin strips and small holes", () => {
  const stepped = [[0, 0], [9.7, 0], [10, 0.3], [10, 10], [5, 10], [5, 9.8], [0, 9.8]];
  assert.equal(outlineFromPolygons(stepped, [box(2, 2, 0.01, 0.01)], { mergeLength: 2 }).edges.length, 11);
  assertPart(outlineFromPolygons(box(0, 0, 100, 0.05), [], { mergeLength: 5 }), 5, 0);
  const outline = checkOutline(outlineFromPolygons(regular(720, 1), [], { mergeLength: 100 }));
  assert(outline.edges.length >= 12 && outline.edges.length <= 48);
  assertPart(outline, Math.PI, 0, 0.03);
});

Deno.test("merging never moves an edge across a hole", () => {
  const outline = outlineFromPolygons(
    regular(720, 1),
    regular(50, 0.998).map(([x, y]) => regular(3, 0.001, x, y)),
    { mergeLength: 1 },
  );
  const rim = outline.edges.map(({ curve }) => curve.from).filter((p) => Math.hypot(...p) > 0.9999);
  assert(rim.length < 200);
  const holes = regular(50, 0.998).map(([x, y]) => regular(3, 0.001, x, y));
  assertPart(
    outlineFromPolygons(rim.sort((a, b) => Math.atan2(...a) - Math.atan2(...b)), holes),
    Math.PI,
    50,
    0.01,
  );
});
