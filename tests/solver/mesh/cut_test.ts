import assert from "node:assert/strict";
import { meshModelWithGmsh } from "../../../io/gmsh/mesh_model.ts";
import { regionOf } from "../../../io/model/regions.ts";
import { Values } from "../../../io/model/values.ts";
import { SILENT } from "../../../solver/log.ts";
import { buildMesh } from "../../../solver/mesh/build.ts";
import { cutAlongRegions } from "../../../solver/mesh/cut/cut.ts";
import { qualityOf, straightMeasure } from "../../../solver/mesh/cut/simplex.ts";
import { vectorAt } from "../../../solver/mesh/cut/vector.ts";
import { cellCount, nodePoint } from "../../../solver/mesh/mesh.ts";
import { boundaryOf } from "../../../solver/mesh/topology.ts";
import { gmshTest } from "../../io/gmsh/support.ts";
import { assertNear } from "../../support/assertions.ts";
import { boxRegion } from "../../support/models.ts";
import { marked, measureOf } from "../../support/outlines.ts";

const values = new Values({ lookUp: () => undefined, names: () => [] });
const used = (keys, use) => ({ region: regionOf(keys, values, 3, []), use });

/** Two bodies side by side, with a round pad on top of the first. */
const PART = `SetFactory("OpenCASCADE");
  Box(1) = {0, 0, 0, 20, 20, 10}; Box(2) = {20, 0, 0, 15, 20, 10}; Disk(20) = {10, 10, 10, 5};
  BooleanFragments{Volume{1, 2}; Surface{20}; Delete;}{}
  Physical Volume("left") = {1}; Physical Volume("right") = {2}; Physical Surface("pad") = {20};
  Physical Curve("edge") = Curve In BoundingBox{-1, -1, 9, 36, 1, 11};
  Mesh.MeshSizeMax = 3;\n`;

function cornersOf(mesh, nodes) {
  return Array.from(nodes, (node) => vectorAt(mesh.points, 3, node));
}

function markedMeasure(mesh, dimension, name) {
  const { nodes, zones, names, width } = mesh.marks[dimension];
  return Array.from(zones).reduce(
    (sum, zone, i) =>
      sum +
      (names[zone].includes(name)
        ? straightMeasure(cornersOf(mesh, nodes.subarray(i * width, (i + 1) * width)))
        : 0),
    0,
  );
}

gmshTest("a mesh that follows its regions is given back as it is", async ({ context, write }) => {
  for (const order of [1, 2]) {
    const mesh = await meshModelWithGmsh(write("a.geo", PART), { order }, context);
    const regions = [
      used({ x_target_min: 20 }, "cells"),
      used({ where: "x < 20" }, "nodes"),
      used({ where: "z >= 10 && hypot(x - 10, y - 10) <= 5" }, "facets"),
      used({ name: "pad", x_target_max: 17 }, "facets"),
      used({ x_target_max: 0.01, z_target_max: 0.01 }, "nodes"),
      used({ point: [3, 4, 10] }, "facets or vertex"),
    ];
    const cut = cutAlongRegions(mesh, regions);
    assert(cut.mesh === mesh);
    assert.deepEqual(cut.sharesOff, [0, 0, 0, 0, 0, 0]);
  }
});

gmshTest("a cut mesh is sound, has no slivers, and keeps its zones and marks", async ({ context, write }) => {
  for (const order of [1, 2]) {
    const whole = await meshModelWithGmsh(write("a.geo", PART), { order }, context);
    const { mesh, sharesOff } = cutAlongRegions(whole, [
      used(boxRegion([11.3, 0, 4.2], [27.7, 12.1, 10]), "cells"),
      used({ where: "x + y < 13.7" }, "facets"),
    ]);
    assert.deepEqual(sharesOff, [0, 0]);
    const none = { width: 1, nodes: new Int32Array(), zones: new Int32Array(), names: [] };
    buildMesh("cut", { points: mesh.points, simplices: [none, mesh.marks[1], mesh.marks[2], mesh.cells] }, {
      ...SILENT,
      warn: assert.fail,
    });
    for (let cell = 0; cell < cellCount(mesh); cell++) {
      const corners = cornersOf(mesh, mesh.cells.nodes.subarray(cell * mesh.cells.width).subarray(0, 4));
      assert(qualityOf({ corners }) > 0.01);
    }
    assertNear(measureOf(mesh, "left"), 4000, 1e-12);
    assertNear(measureOf(mesh, "right"), 3000, 1e-12);
    assertNear(markedMeasure(mesh, 1, "edge"), 35, 1e-12);
    assertNear(markedMeasure(mesh, 2, "pad"), markedMeasure(whole, 2, "pad"), 0.02);
    for (const [x, y] of marked(mesh, 2, "pad").flat()) {
      assert(Math.hypot(x - 10, y - 10) < 5.002);
    }
  }
});

gmshTest("the nodes of a cut stay on a curved surface", async ({ context, write }) => {
  const ball = write(
    "ball.geo",
    'SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 10}; Mesh.MeshSizeMax = 3;\n',
  );
  const whole = await meshModelWithGmsh(ball, { order: 2 }, context);
  const { mesh } = cutAlongRegions(whole, [used({ z_target_min: 3.3, x_target_max: 4.1 }, "cells")]);
  assert(mesh !== whole);
  for (const node of boundaryOf(mesh).nodes) assertNear(Math.hypot(...nodePoint(mesh, node)), 10, 5e-4);
});
