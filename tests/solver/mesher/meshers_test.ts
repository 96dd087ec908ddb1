/** What both meshers promise. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { meshOutlineWithGmsh } from "../../../io/gmsh/mesh_outline.ts";
import { findGmsh } from "../../../io/gmsh/run.ts";
import { outlineArea } from "../../../solver/geometry/measure.ts";
import { SILENT } from "../../../solver/log.ts";
import { cellCount } from "../../../solver/mesh/mesh.ts";
import { meshOutline } from "../../../solver/mesher/builtin.ts";
import { assertNear, assertRefused } from "../../support/assertions.ts";
import { hasGmsh } from "../../support/environment.ts";
import {
  anglesOf,
  arc,
  assertMeshes,
  edgesOf,
  ellipse,
  holeCount,
  lengthsOf,
  line,
  marked,
  measureOf,
  outlineOf,
  polygon,
  rectangle,
  roundHole,
} from "../../support/outlines.ts";
import { horn, randomPart } from "./random_outlines.ts";

const withGmsh = (outline, options) =>
  meshOutlineWithGmsh(outline, options, { command: findGmsh(), log: SILENT });

for (
  const [name, mesher, ignore, runs] of [["built-in", meshOutline, false, 100], [
    "Gmsh",
    withGmsh,
    !hasGmsh,
    12,
  ]]
) {
  const test = (title, body) => Deno.test({ name: `${name} mesher: ${title}`, ignore, fn: body });
  const meshed = async (outline, max, more = {}) => {
    const options = { min: 0, max, ...more };
    const mesh = await mesher(outline, options);
    assertMeshes(mesh, outline, options);
    return mesh;
  };

  test("random parts keep their boundary, area and angles at scales from 1e-6 to 1e6", () =>
    fc.assert(
      fc.asyncProperty(randomPart, async ({ outline, options, holes }) => {
        const mesh = await meshed(outline, options.max, options);
        assert.equal(holeCount(mesh), holes);
        assertNear(measureOf(mesh), outlineArea(outline), options.min > 0 ? 0.1 : 0.015);
      }),
      { seed: 20, numRuns: runs, endOnFailure: true },
    ));

  test("cells are nearly equilateral, and as large as asked", async () => {
    const mesh = await meshed(outlineOf(rectangle(0, 0, 60, 40), roundHole(30, 20, 8)), 1);
    assertNear(cellCount(mesh), (2400 - 64 * Math.PI) / (Math.sqrt(3) / 4), 0.07);
    const angles = anglesOf(mesh);
    assert(angles.filter(({ degrees }) => Math.abs(degrees - 60) < 15).length > 0.95 * angles.length);
    assert.deepEqual(
      new Set(lengthsOf(mesh, "outer").map((length) => length.toFixed(9))),
      new Set(["1.000000000"]),
    );
  });

  test("a disc has its area within 1% however coarse the size", async () => {
    const mesh = await meshed(outlineOf(ellipse(5, 5, 2, 2)), Infinity);
    assert.equal(lengthsOf(mesh, "outer").length, 360 / 12);
    assertNear(measureOf(mesh), 4 * Math.PI, 0.01);
  });

  test("the smallest size coarsens curves, but never closes a hole", async () => {
    const outline = outlineOf(rectangle(0, 0, 100, 100), roundHole(30, 50, 5), roundHole(80, 50, 0.1));
    const mesh = await meshed(outline, 10, { min: 2 });
    assert(Math.min(...lengthsOf(mesh, "hole-1")) >= 2);
    assert.equal(lengthsOf(mesh, "hole-2").length, 8);
  });

  test("sizes grow smoothly away from a short edge", async () => {
    const mesh = await meshed(outlineOf(polygon([0, 0], [10, 0], [10, 9.999], [9.999, 10], [0, 10])), 2);
    const lengths = lengthsOf(mesh, "outer");
    lengths.forEach((length, i) => assert(Math.abs(Math.log2(length / lengths.at(i - 1))) <= 1.1));
    assert(cellCount(mesh) < 600);
  });

  test("the space between small holes is meshed coarsely", async () => {
    const holes = [[10, 10], [90, 10], [90, 90], [10, 90]].map(([x, y]) => roundHole(x, y, 0.5));
    assert(cellCount(await meshed(outlineOf(rectangle(0, 0, 100, 100), ...holes), 10)) < 4000);
  });

  test("a web far thinner than the bulge of a first chord stays open", async () => {
    const ring = await meshed(outlineOf(ellipse(0, 0, 1, 1), roundHole(0, 0.0995, 0.9)), 1);
    assert.equal(holeCount(ring), 1);
    assertNear(measureOf(ring), 0.19 * Math.PI, 0.01);
  });

  test("a sharp corner costs one thin triangle, and a blunter one none", async () => {
    for (const degrees of [0.5, 10, 24, 26, 40]) {
      const angle = degrees * Math.PI / 180;
      const mesh = await meshed(outlineOf(polygon([0, 0], [1, 0], [1, Math.tan(angle)])), 0.3);
      assert.equal(anglesOf(mesh).filter((corner) => corner.degrees < 25).length, degrees < 25 ? 1 : 0);
    }
  });

  test("curves may meet in a cusp", async () => {
    const spandrel = [line([0, 0], [1, 0]), line([1, 0], [1, 1]), arc([0, 1], [1, 1], [0, 0], -Math.PI / 2)];
    assertNear(measureOf(await meshed(outlineOf(spandrel), 0.05)), 1 - Math.PI / 4, 0.005);
    for (const outer of [1.05, 3]) await meshed(horn(1, outer), 0.5);
  });

  test("zones follow an inlay, a border from side to side and a loose inner curve", async () => {
    const [a, b, c, d, e, f] = [[0, 0], [6, 0], [10, 0], [10, 4], [6, 4], [0, 4]];
    const edges = [
      ...edgesOf([line(e, f), line(f, a), line(a, b)], "outer"),
      ...edgesOf([line(b, c), line(c, d), line(d, e)], "outer", 1),
      ...edgesOf([line(b, e)], "border", 0, 1),
      ...edgesOf(ellipse(2, 2, 1, 1), "rim", 2, 0),
      ...edgesOf([line([7, 1], [9, 2.5])], "scratch", 1, 1),
    ];
    const mesh = await meshed({ edges, zones: [[], ["Cap"], ["Insert"]] }, 0.5);
    assertNear(measureOf(mesh, "Cap"), 16, 1e-12);
    assertNear(measureOf(mesh, "Insert"), Math.PI, 0.01);
    assertNear(lengthsOf(mesh, "scratch").reduce((sum, length) => sum + length), 2.5, 1e-12);
  });

  test("the sharp tip of an inlay does not draw endless refinement", async () => {
    const edges = [
      ...edgesOf(rectangle(0, 0, 10, 4), "outer"),
      ...edgesOf(polygon([1, 2], [9, 1.8], [9, 2.2]), "rim", 1, 0),
    ];
    const mesh = await meshed({ edges, zones: [[], ["Insert"]] }, 1);
    assertNear(measureOf(mesh, "Insert"), 1.6, 1e-12);
    assert(Math.min(...lengthsOf(mesh, "rim")) > 1e-4);
  });

  test("a periodic cell has matching nodes, though its sides are drawn and crowded differently", async () => {
    const notched = polygon(
      [0, 0],
      [0.37, 0],
      [1, 0],
      [1, 0.4],
      [0.8, 0.5],
      [1, 0.6],
      [1, 1],
      [0, 1],
      [0, 0.6],
      [0.02, 0.9],
      [0.3, 0.5],
      [0, 0.4],
    );
    const mesh = await meshed(outlineOf(notched, roundHole(0.6, 0.102, 0.1)), 0.15, { periodic: true });
    const points = marked(mesh, 1, "outer").map(([from]) => from);
    for (const axis of [0, 1]) {
      const [low, high] = [0, 1].map((level) =>
        points.filter((p) => p[axis] === level).map((p) => p[1 - axis]).sort((p, q) => p - q)
      );
      assert(low.length > 8);
      assert.equal(low.length, high.length);
      low.forEach((position, i) => assertNear(position, high[i], 1e-12, 1));
    }
  });
}

Deno.test("a cell whose sides do not match is refused with the place", async () => {
  const options = { min: 0, max: 0.2, periodic: true };
  const notched = outlineOf(polygon([0, 0], [1, 0], [1, 0.4], [0.8, 0.5], [1, 0.6], [1, 1], [0, 1]));
  await assertRefused(() => meshOutline(notched, options), /left and right/, /\(0, 0\.4\)/);
  await assertRefused(() => meshOutline(outlineOf(ellipse(0, 0, 1, 1)), options), /no straight edge/);
});

Deno.test("a size that no machine could mesh is refused before the work", async () => {
  const square = outlineOf(rectangle(0, 0, 1, 1));
  await assertRefused(() => meshOutline(square, { min: 0, max: 1e-6 }), /characteristic_length_max/);
  await assertRefused(() => meshOutline(square, { min: 0, max: 0 }), /above 0/);
});
