import assert from "node:assert/strict";
import { drawHeatmap } from "../../../io/plot/heatmap.ts";
import { assertNear } from "../../support/assertions.ts";
import { gridMesh, heatmapOf, nodesWhere } from "./grid_mesh.ts";
import { readPicture } from "./picture.ts";

const cube = (order) => gridMesh([2, 2, 2], (s, t, u) => [s, t, u], order);
const draw = (...args) => readPicture(drawHeatmap(heatmapOf(...args)));
const ISOMETRIC = [45, Math.asin(1 / Math.sqrt(3)) * 180 / Math.PI];

function pixelNearMiddle(picture, layer, right = 0, down = 0) {
  const { width, height } = picture.within("field", "image")[0].attributes;
  return picture.pixel(layer, width / 2 + right, height / 2 + down);
}

function lengthOf(runs) {
  const steps = runs.flatMap((run) =>
    run.slice(1).map(([x, y], i) => Math.hypot(x - run[i][0], y - run[i][1]))
  );
  return steps.reduce((sum, step) => sum + step, 0);
}

Deno.test("the face towards the viewer hides the others", () => {
  // The field's means on the faces x = 1, x = 0, y = 1 and z = 1 are 4, 3, 4.5 and 5.5, of a range of 7.
  for (const order of [1, 2]) {
    for (const [view, value] of [[[0, 0], 4], [[180, 0], 3], [[90, 0], 4.5], [[0, 90], 5.5]]) {
      const picture = draw(cube(order), (x, y, z) => x + 2 * y + 4 * z, { view });
      assertNear(pixelNearMiddle(picture, "field")[0] / 255, value / 7, 0.01, 1);
    }
  }
});

Deno.test("seen from the x axis, y runs to the right and z up", () => {
  const picture = draw(cube(1), (_, y, z) => y + 4 * z, { view: [0, 0] });
  const [middle, right, up] = [[0, 0], [100, 0], [0, -100]].map((at) =>
    pixelNearMiddle(picture, "field", ...at)[0]
  );
  assert(middle < right && right < up);
});

Deno.test("a cube shows nine of its twelve edges, and three shades", () => {
  for (const order of [1, 2]) {
    const picture = draw(cube(order), () => 1, { view: ISOMETRIC });
    const runs = picture.runs("outline");
    // Its image is a regular hexagon with three spokes, two edges high.
    const heights = runs.flat().map(([, y]) => y);
    assertNear(lengthOf(runs), 9 * (Math.max(...heights) - Math.min(...heights)) / 2, 0.01);
    const [top, left, right] = [[0, -90], [-90, 60], [90, 60]].map((at) =>
      pixelNearMiddle(picture, "shading", ...at)[3]
    );
    assert(top < left && left < right);
    assert.deepEqual(picture.texts("triad"), ["x", "y", "z"]);
    assert(picture.texts("legend").includes("Size 1 × 1 × 1"));
  }
});

Deno.test("an edge is hidden where another piece of the solid is in front of it", () => {
  // A wall that turns through a half circle, so that its tall end at x = 3 stands before its low end.
  const bend = (
    s,
    t,
    u,
  ) => [(2 + s) * Math.cos(Math.PI * t), (2 + s) * Math.sin(Math.PI * t), (u - 0.5) * (4 - 3 * t)];
  const picture = draw(gridMesh([1, 12, 1], bend, 2), () => 1, { view: [0, 0] });
  const points = picture.runs("outline").flat();
  const left = Math.min(...points.map(([x]) => x));
  const heights = points.map(([, y]) => y);
  const [top, bottom] = [Math.min(...heights), Math.max(...heights)];
  const atEnds = points.filter(([x]) => x > left + 2 && x < left + 100).map(([, y]) =>
    Math.abs((y - top) / (bottom - top) - 0.5)
  );
  assert(atEnds.length > 0 && atEnds.every((offset) => offset > 0.4));
});

Deno.test("a peak that cannot be seen says where it is", () => {
  const mesh = cube(1);
  for (const [corner, note] of [[1, ""], [0, " (on a hidden face)"], [0.5, " (inside the part)"]]) {
    const [node] = nodesWhere(mesh, (...point) => point.every((x) => x === corner));
    const picture = draw(mesh, (x) => x, { view: ISOMETRIC, peak: { node, value: 1 } });
    assert.deepEqual(picture.texts("labels"), [`peak 1${note}`]);
  }
});

Deno.test("supports behind the solid are faint", () => {
  const mesh = cube(2);
  const nodes = nodesWhere(mesh, (x, y, z) => x === 0 && Math.hypot(y - 0.5, z - 0.5) < 0.3);
  const opacities = (view) =>
    draw(mesh, (x) => x, { view, symbols: [{ name: "wall", kind: "clamp", nodes }] })
      .within("symbols", "path").map(({ attributes }) => Number(attributes.opacity ?? 1));
  assert.equal(Math.max(...opacities([200, 10])), 1);
  assertNear(Math.max(...opacities([20, 10])), 0.25, 0.5);
});
