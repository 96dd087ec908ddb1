import assert from "node:assert/strict";
import { readDrawing } from "../../../io/drawing/read_drawing.ts";
import { readMesh } from "../../../io/mesh/read_mesh.ts";
import { cellsToFill } from "../../../solver/checks/limits.ts";
import { UNIT_SECTION } from "../../../solver/fem/body.ts";
import { overCells, overFacets, sizeOf } from "../../../solver/fem/integrals.ts";
import { outlineArea } from "../../../solver/geometry/measure.ts";
import { SILENT } from "../../../solver/log.ts";
import { cellCount, EDGES, nodePoint } from "../../../solver/mesh/mesh.ts";
import { mendCurvedCells, raiseOrder, withOrder } from "../../../solver/mesh/order.ts";
import { bisect } from "../../../solver/mesh/refine.ts";
import { boundaryOf } from "../../../solver/mesh/topology.ts";
import { meshOutline } from "../../../solver/mesher/builtin.ts";
import { meshBySubdivision } from "../../../solver/mesher/subdivide.ts";
import { assertNear } from "../../support/assertions.ts";
import { block, svg } from "../../support/models.ts";

const encoded = (files) =>
  Object.entries(files).map(([name, text]) => ({ name, bytes: new TextEncoder().encode(text) }));
const ring = await readDrawing(encoded(svg('<circle r="10"/><circle r="4"/>')));
const volume = (mesh) => sizeOf(overCells(mesh, UNIT_SECTION, [...mesh.cells.zones.keys()], 3));
const surface = (mesh) => sizeOf(overFacets(mesh, UNIT_SECTION, boundaryOf(mesh)));

function edgeLengths(mesh, cell) {
  const own = (k) => nodePoint(mesh, mesh.cells.nodes[cell * mesh.cells.width + k]);
  return EDGES[mesh.dimension].map(([a, b]) => Math.hypot(...own(a).map((x, axis) => x - own(b)[axis])));
}

function smallestAngle(mesh) {
  return mesh.cells.zones.reduce((least, _, cell) => {
    const [a, b, c] = edgeLengths(mesh, cell).sort((p, q) => p - q);
    return Math.min(least, Math.acos((b * b + c * c - a * a) / (2 * b * c)) * 180 / Math.PI);
  }, 60);
}

function assertOnCircles(mesh) {
  for (const node of boundaryOf(mesh).nodes) {
    assertNear(Math.abs(Math.hypot(...nodePoint(mesh, node)) - 7), 3, 1e-12);
  }
}

Deno.test("a subdivided mesh keeps the size that was asked for, its angles and the true curves", async () => {
  const size = 0.09;
  const { mesh, levels } = await meshBySubdivision(
    (sizes) => meshOutline(ring, sizes),
    { min: 0, max: size },
    cellsToFill(2, outlineArea(ring), size),
  );
  assert.equal(levels.length, 2);
  assertNear(
    mesh.cells.zones.reduce((sum, _, cell) => sum + edgeLengths(mesh, cell)[0], 0) / cellCount(mesh),
    size,
    0.1,
  );
  assert(smallestAngle(mesh) > 25);
  assertOnCircles(mesh);
});

Deno.test("a drawing full of small holes is not subdivided past the size that was asked for", async () => {
  const holes = Array.from(
    { length: 100 },
    (_, k) => `<circle cx="${5 + 10 * (k % 10)}" cy="${5 + 10 * Math.floor(k / 10)}" r="1"/>`,
  );
  const plate = await readDrawing(encoded(svg('<rect width="100" height="100"/>', ...holes)));
  const cells = cellsToFill(2, outlineArea(plate), 0.6);
  const { mesh } = await meshBySubdivision((sizes) => meshOutline(plate, sizes), { min: 0, max: 0.6 }, cells);
  assert(cellCount(mesh) <= Math.max(1.2 * cells, cellCount(meshOutline(plate, { min: 0, max: 0.6 }))));
});

Deno.test("bisection stays conforming, on the true curves, and keeps half the smallest angle", () => {
  let mesh = withOrder(meshOutline(ring, { min: 0, max: 3 }), 2);
  for (let pass = 0; pass < 14; pass++) {
    const coarse = mesh;
    const near = (cell) =>
      Math.hypot(
        nodePoint(coarse, coarse.cells.nodes[6 * cell])[0] - 4,
        nodePoint(coarse, coarse.cells.nodes[6 * cell])[1],
      );
    mesh = bisect(coarse, (cell) => near(cell) < 2 * edgeLengths(coarse, cell)[0]).mesh;
  }
  assertOnCircles(mesh);
  assertNear(volume(mesh), Math.PI * 84, 1e-4);
  assert(smallestAngle(mesh) > 12.5);
});

Deno.test("bisected tetrahedra stay conforming, and follow their parents' curved shape", () => {
  const [{ name, bytes }] = encoded(block([1, 1, 1], [3, 3, 3], 0.2));
  let mesh = withOrder(readMesh(name, bytes, SILENT).mesh, 2);
  // A shear by y² bends the cells and keeps their volume.
  mesh.points.forEach((_, i) => mesh.points[i] += i % 3 === 0 ? 0.1 * mesh.points[i + 1] ** 2 : 0);
  const before = { area: surface(mesh), cells: cellCount(mesh) };
  for (let pass = 0; pass < 5; pass++) mesh = bisect(mesh, (cell) => cell % 7 === 0).mesh;
  assert(cellCount(mesh) > 5 * before.cells);
  assertNear(volume(mesh), 1, 1e-12);
  assertNear(surface(mesh), before.area, 1e-8);
});

Deno.test("a curved cell that would invert is mended", () => {
  const cells = { width: 3, nodes: Int32Array.of(0, 1, 2), zones: Int32Array.of(0), names: [[]] };
  const { mesh } = raiseOrder({
    dimension: 2,
    order: 1,
    points: Float64Array.of(0, 0, 2, 0, 1, 0.4),
    cells,
    marks: [],
  });
  mesh.points[7] = 0.5;
  assert.equal(mendCurvedCells(mesh), 1);
  // At the ends of the bent side, the Jacobian is 1 − 2 δ / h of the straight cell's.
  assert(mesh.points[7] > 0 && mesh.points[7] < 0.4 / 2);
  assert.equal(mendCurvedCells(mesh), 0);
});
