import assert from "node:assert/strict";
import { outlineFromPolygons } from "../../../io/drawing/part/polygons.ts";
import { Workspace } from "../../../solver/host/workspace.ts";
import { cellCount, nodeCount, nodePoint, simplexMeasure } from "../../../solver/mesh/mesh.ts";
import { piecesOf } from "../../../solver/mesh/pieces.ts";
import { refineUniformly } from "../../../solver/mesh/subdivision.ts";
import { boundaryOf, sidesAt } from "../../../solver/mesh/topology.ts";
import { meshOutline } from "../../../solver/mesher/builtin.ts";
import { assertNear } from "../../support/assertions.ts";

/** The same mesh, of which nothing is remembered. */
const afresh = (mesh) => ({ ...mesh, cells: { ...mesh.cells } });

Deno.test("the boundary and the pieces that a subdivided mesh inherits are those that a search finds", () => {
  using workspace = new Workspace(1);
  // A square, and a triangle that hangs on its corner.
  const coarse = {
    dimension: 2,
    order: 1,
    points: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1, 2, 1, 2, 2),
    cells: {
      width: 3,
      nodes: Int32Array.of(0, 1, 2, 4, 5, 2, 2, 3, 0),
      zones: new Int32Array(3),
      names: [[]],
    },
    marks: [1, 2].map((width) => ({ width, nodes: new Int32Array(), zones: new Int32Array(), names: [] })),
  };
  for (const times of [1, 2, 3]) {
    const { mesh } = refineUniformly(workspace, coarse, times);
    assert.equal(piecesOf(mesh).count, 2);
    assert.deepEqual(piecesOf(mesh), piecesOf(afresh(mesh)));
    assert.deepEqual(boundaryOf(mesh), boundaryOf(afresh(mesh)));
  }
});

Deno.test("subdivision gives a conforming mesh of equal quarters, with its marks and levels", () => {
  using workspace = new Workspace(1);
  const coarse = meshOutline(outlineFromPolygons([[0, 0], [5, 1], [3, 4]]), { min: 0, max: 1.5 });
  for (const times of [1, 2, 3]) {
    const { mesh, levels } = refineUniformly(workspace, coarse, times);
    for (let cell = 0; cell < cellCount(mesh); cell++) {
      const whole = simplexMeasure(2, coarse.points, coarse.cells.nodes, 3 * Math.floor(cell / 4 ** times));
      assertNear(simplexMeasure(2, mesh.points, mesh.cells.nodes, 3 * cell), whole / 4 ** times, 1e-12);
    }
    const outer = boundaryOf(afresh(mesh)).sides.length;
    assert.equal(outer, 2 ** times * boundaryOf(coarse).sides.length);
    // Euler's formula for a disc.
    assert.equal(nodeCount(mesh) - (3 * cellCount(mesh) + outer) / 2 + cellCount(mesh), 1);
    const { nodes, zones } = mesh.marks[1];
    assert.equal(zones.length, outer);
    zones.forEach((_, i) => assert.equal(sidesAt(mesh, nodes.subarray(2 * i, 2 * i + 2)).length, 1));

    const ends = levels.toReversed().flatMap((level) => [...level]);
    for (let node = nodeCount(coarse); node < nodeCount(mesh); node++) {
      const [a, b] = [0, 1].map((end) => nodePoint(mesh, ends[2 * (node - nodeCount(coarse)) + end]));
      assert.deepEqual(nodePoint(mesh, node), [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]);
    }
  }
});
