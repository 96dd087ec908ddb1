import assert from "node:assert/strict";
import { colourMap } from "../../../io/plot/colour_map.ts";
import { drawHeatmap } from "../../../io/plot/heatmap.ts";
import { assertNear } from "../../support/assertions.ts";
import { gridMesh, heatmapOf, nodal, nodesWhere } from "./grid_mesh.ts";
import { HOSTILE, HOSTILE_AS_SHOWN, readPicture } from "./picture.ts";

const plate = gridMesh([8, 4], (s, t) => [100 * s, 50 * t]);
const draw = (...args) => readPicture(drawHeatmap(heatmapOf(...args)));

/** In grey, brightness is the place in the range. */
function assertShade([red, , , alpha], fraction) {
  assert.equal(alpha, 255);
  assertNear(red / 255, fraction, 0.01, 1);
}

Deno.test("the colour at a place on the axes is the field's, at any scale and far from the origin", () => {
  for (const [size, origin] of [[1, 0], [1e-6, 0], [1e6, -3e6], [0.01, 1e6]]) {
    const mesh = gridMesh([5, 3], (s, t) => [origin + 2 * size * s, origin + size * t]);
    const picture = draw(mesh, (x, y) => (x - origin + 2 * (y - origin)) / size);
    for (const [x, y] of [[0.1, 0.1], [1.9, 0.2], [0.3, 0.9], [1.95, 0.95]]) {
      assertShade(picture.colourAt(origin + size * x, origin + size * y), (x + 2 * y) / 4);
    }
    assert.equal(picture.colourAt(origin - 0.01 * size, origin + size / 2)[3], 0);
  }
});

Deno.test("the bar has, beside each tick, the colour of that value", () => {
  const picture = draw(plate, (x) => x - 33);
  const ticks = picture.ticks("bar-ticks", "y");
  assert.deepEqual(ticks.map(({ value }) => value), [-30, -20, -10, 0, 10, 20, 30, 40, 50, 60]);
  for (const { value, at } of ticks) assertShade(picture.pixel("colour-bar", 5, at), (value + 33) / 100);
  assert(picture.texts().includes("max 67") && picture.texts().includes("min -33"));
});

Deno.test("two quadratic cells show a quadratic field", () => {
  const picture = draw(gridMesh([1, 1], (s, t) => [s, t], 2), (x, y) => x * x + x * y);
  for (const [x, y] of [[0.25, 0.7], [0.75, 0.2], [0.6, 0.6]]) {
    assertShade(picture.colourAt(x, y), (x * x + x * y) / 2);
  }
});

Deno.test("quadratic edges are curved, and cells leave no crack between them", () => {
  const polar = (r, t) => [r * Math.cos(t * Math.PI / 2), r * Math.sin(t * Math.PI / 2)];
  const picture = draw(gridMesh([2, 4], (s, t) => polar(1 + s, t), 2), (x) => x);
  // Chords would fall short of the outer arc by 0.038.
  for (
    const point of picture.runs("outline").flat().map(picture.toModel).filter(([x, y]) => x > 0.1 && y > 0.1)
  ) {
    assertNear(Math.abs(Math.hypot(...point) - 1.5), 0.5, 0.002, 1);
  }
  assert.equal(picture.colourAt(...polar(1.99, 1 / 8))[3], 255);
  const [left, top] = picture.toPage([0.75, 1.35]);
  const [right, bottom] = picture.toPage([1.35, 0.75]);
  for (let x = left; x < right; x += 0.5) {
    for (let y = top; y < bottom; y += 0.5) assert(picture.pixel("field", x, y)[3] === 255);
  }
});

Deno.test("a field jumps at the border between materials, and the border is drawn", () => {
  const borders = plate.cells.zones.map((_, cell) => cell % 16 < 4 ? 0 : 1);
  const valueIndex = plate.cells.nodes.map((_, i) => borders[Math.floor(i / 3)]);
  const picture = draw(plate, () => 0, { values: Float64Array.of(1, 3, 99), valueIndex, borders });
  assertShade(picture.colourAt(24.7, 20), 0);
  assertShade(picture.colourAt(25.3, 20), 1);
  const points = picture.runs("borders").flat().map(picture.toModel);
  assert(points.length >= 2 && points.every(([x]) => Math.abs(x - 25) < 0.05));
});

Deno.test("a uniform field has one colour and says so, in spite of noise", () => {
  const cases = [[() => 0, "0"], [(x) => -50 * (1 + 1e-7 * Math.sin(x)), "-50"], [
    (x) => 1e-14 * x,
    "0",
    1e-9,
  ]];
  for (const [field, label, noise] of cases) {
    const picture = draw(plate, field, { noise, peak: { node: 0, value: 0 }, isoLines: true });
    for (const x of [3, 40, 90]) assertShade(picture.colourAt(x, 20), 0.5);
    assert.deepEqual(picture.texts("colour-bar"), [label, "uniform"]);
    assert.equal(picture.runs("peak").length + picture.runs("iso-lines").length, 0);
  }
});

Deno.test("values beyond a given range get colours that the map does not have", () => {
  const colours = colourMap("viridis");
  const picture = draw(plate, (x) => x, { colours, range: [20, 80] });
  const inMap = (x) =>
    colours.colours.some((colour) => colour.join() === picture.colourAt(x, 9).slice(0, 3).join());
  assert.deepEqual([19, 21, 79, 81].map(inMap), [false, true, true, false]);
  assert.notDeepEqual(picture.colourAt(19, 9), picture.colourAt(81, 9));
  assert(picture.texts().includes("max 100"));
});

Deno.test("the part moves by the magnification that is stated, over its undeformed outline", () => {
  const displacement = nodal(plate, (x) => [3e-5 * x, 0]);
  for (const [magnification, factor] of [[undefined, 2000], [5000, 5000], [0, 0]]) {
    const picture = draw(plate, (x) => x, { displacement, magnification, peak: { node: 8, value: 100 } });
    const reach = (layer) =>
      Math.max(...picture.runs(layer).flat().map((point) => picture.toModel(point)[0]));
    assert.match(picture.texts("legend")[0], new RegExp(`isplacements × ${factor}\\b`));
    assertNear(reach("outline"), 100 + 3e-3 * factor, 1e-3);
    if (factor) assertNear(reach("undeformed"), 100, 1e-3);
    const [[left, y], [right]] = picture.runs("peak")[0];
    const ring = picture.toModel([(left + right) / 2, y]);
    assertNear(Math.hypot(ring[0] - reach("outline"), ring[1]), 0, 0.1, 1);
    assert(picture.texts("legend").includes("peak 100 at (100, 0)"));
  }
});

Deno.test("iso-lines of x² + y² are circles at round values", () => {
  const picture = draw(gridMesh([3, 3], (s, t) => [7 * s, 7 * t], 2), (x, y) => x * x + y * y, {
    isoLines: true,
  });
  const levels = picture.runs("iso-lines").flat().map(picture.toModel).map(([x, y]) => (x * x + y * y) / 10);
  for (const level of levels) assertNear(level, Math.round(level), 0.005, 10);
  assert.deepEqual([...new Set(levels.map(Math.round))].sort(), [1, 2, 3, 4, 5, 6, 7, 8, 9]);
  assert(picture.texts("legend").includes("iso-lines every 10"));
});

Deno.test("the mesh is drawn only when its cells can be seen", () => {
  assert(draw(plate, (x) => x).runs("mesh").length > 0);
  assert.equal(draw(gridMesh([200, 100], (s, t) => [2 * s, t]), (x) => x).runs("mesh").length, 0);
});

Deno.test("slender parts keep their proportions on a page of ordinary shape", () => {
  for (const [width, height] of [[100, 1], [1, 100]]) {
    const picture = draw(gridMesh([4, 4], (s, t) => [width * s, height * t]), (x, y) => x + y);
    const [left, bottom] = picture.toPage([0, 0]);
    const [right, top] = picture.toPage([width, height]);
    assertNear((right - left) / (bottom - top), width / height, 0.005);
    assertNear(Math.log(picture.root.attributes.width / picture.root.attributes.height), 0, Math.log(3), 1);
    assertShade(picture.colourAt(width / 2, height / 2), 0.5);
  }
});

Deno.test("noise on a fine mesh, with every overlay, stays under 5 MB", () => {
  const mesh = gridMesh([340, 270], (s, t) => [340 * s, 270 * t]);
  const noise = (x, y) => Math.sin(1e4 * x * x + 77 * y * y);
  const nodes = nodesWhere(mesh, () => true);
  const svg = drawHeatmap(heatmapOf(mesh, noise, {
    isoLines: true,
    borders: mesh.cells.zones.map((_, cell) => cell % 7 ? 0 : 1),
    symbols: [{ name: "weight", kind: "force", nodes, vectors: nodal(mesh, () => [0, -1]) }],
  }));
  assert(svg.length < 5e6);
  assert(readPicture(svg).within("iso-lines", "image").length > 0);
});

Deno.test("a user's words stay text", () => {
  const picture = draw(plate, (x) => x, {
    title: HOSTILE,
    subtitle: HOSTILE,
    unit: HOSTILE,
    lengthUnit: HOSTILE,
    peak: { node: 0, value: 1, note: HOSTILE },
    symbols: [
      { name: HOSTILE, kind: "value", nodes: Int32Array.of(3), label: HOSTILE },
      { name: "😀".repeat(5000), kind: "clamp", nodes: new Int32Array() },
    ],
  });
  assert.equal(picture.within(undefined, "script").length, 0);
  assert.deepEqual(picture.texts().slice(0, 2), [HOSTILE_AS_SHOWN, HOSTILE_AS_SHOWN]);
  assert(picture.root.attributes.width < 1200);
});
