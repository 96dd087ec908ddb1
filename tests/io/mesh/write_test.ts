import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { mshChunks } from "../../../io/mesh/write_msh.ts";
import { vtuChunks } from "../../../io/mesh/write_vtu.ts";
import { cellCount, EDGES, nodeCount, nodePoint } from "../../../solver/mesh/mesh.ts";
import { meshOutline } from "../../../solver/mesher/builtin.ts";
import { assertNear } from "../../support/assertions.ts";
import { canRun, inTempDir, ROOT } from "../../support/environment.ts";
import { marked, measureOf, outlineOf, rectangle } from "../../support/outlines.ts";
import { joined, msh, MSH2, read } from "./samples.ts";

const ODD_NAME = "a <b> & 'c' ä $Nodes";

function simplex(dimension, order) {
  const corners = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]].slice(0, dimension + 1);
  const middles = EDGES[dimension].map(([a, b]) => corners[a].map((x, axis) => (x + corners[b][axis]) / 2));
  const points = order === 1 ? corners : [...corners, ...middles];
  const type = [[2, 9], [4, 11]][dimension - 2][order - 1];
  return read("a.msh", msh(points, [type, ...points.map((_, i) => i + 1)])).mesh;
}

function fieldsOn(mesh) {
  const field = (name, on, components, count) => ({
    name,
    on,
    components,
    values: Float64Array.from({ length: count * components }, (_, i) => Math.sin(i + count)),
  });
  return [
    field("u", "node", 3, nodeCount(mesh)),
    field(ODD_NAME, "cell", 1, cellCount(mesh)),
    field("stress", "cell", 9, cellCount(mesh)),
    field("strain", "cell-node", 3, mesh.cells.nodes.length),
  ];
}

/** The last one is large enough to be written in several chunks. */
const meshes = () => [
  simplex(2, 2),
  simplex(3, 1),
  simplex(3, 2),
  meshOutline(outlineOf(rectangle(0, 0, 1, 1)), { min: 0, max: 0.012 }),
];

/** A test that opens our files with a Python module. Debian installs its modules for its own interpreter. */
function testWith(module, name, body) {
  const python = ["/usr/bin/python3", "python3"].find((command) => canRun(command, "-c", `import ${module}`));
  Deno.test(
    { name, ignore: !python && !Deno.env.has("LODESTONE_TEST_ALL") },
    () =>
      inTempDir((folder) =>
        body((file, chunks, mesh) => {
          Deno.writeFileSync(join(folder, file), Buffer.concat([...chunks]));
          const args = [join(ROOT, "tests/io/mesh/open_with.py"), join(folder, file)];
          const { success, stdout, stderr } = new Deno.Command(python ?? "python3", { args }).outputSync();
          assert(success, Buffer.from(stderr).toString());
          const found = JSON.parse(Buffer.from(stdout).toString());
          assert.deepEqual(
            found.points,
            found.points.map((_, node) => [...nodePoint(mesh, node), 0].slice(0, 3)),
          );
          assert.deepEqual(found.cells.flat(), [...mesh.cells.nodes]);
          return found;
        })
      ),
  );
}

testWith("gmsh", "Gmsh opens our .msh with the right cells, groups and values", (open) => {
  meshes().forEach((mesh, i) => {
    const fields = fieldsOn(mesh);
    const found = open("a.msh", mshChunks(mesh, fields, { tags: i % 2 === 1 }), mesh);
    for (const { name, values } of fields) {
      assert.deepEqual(found.fields[name].slice(0, values.length), [...values]);
    }
    assert.equal(found.groups.includes("outer"), i === 3);
  });
});

testWith("meshio", "meshio opens our .vtu with the right cells and values", (open) => {
  for (const mesh of meshes()) {
    const fields = fieldsOn(mesh);
    const found = open("a.vtu", vtuChunks(mesh, fields), mesh);
    const { width } = mesh.cells;
    for (const { name, values } of fields.slice(0, 3)) assert.deepEqual(found.fields[name], [...values]);
    const firstCell = fields[3].values.subarray(0, 3 * width).filter((_, i) => i % 3 === 1);
    assertNear(found.fields.strain[1], firstCell.reduce((sum, x) => sum + x) / width, 1e-14, 1);
  }
});

Deno.test("names, order and cell values survive a round trip through .msh", () => {
  const { mesh } = read("a.msh", MSH2);
  const fields = fieldsOn(mesh);
  const again = read("b.msh", joined(mshChunks(mesh, fields)));
  assert.deepEqual([again.mesh.points, again.mesh.cells.nodes], [mesh.points, mesh.cells.nodes]);
  for (const name of ["Stahl ä", "5", "6", "All", "9"]) {
    assert.equal(measureOf(again.mesh, name), measureOf(mesh, name));
  }
  for (const [dimension, name] of [[0, "Tip"], [1, "Left wall"], [1, "8"]]) {
    assert.deepEqual(marked(again.mesh, dimension, name), marked(mesh, dimension, name));
  }
  assert.deepEqual([...again.cellFields], [[ODD_NAME, fields[1].values]]);
});

Deno.test("without tags, a .msh holds the cells and nothing else", () => {
  const bytes = Buffer.from(joined(mshChunks(read("a.msh", MSH2).mesh, [], { tags: false })));
  assert(!bytes.includes("$PhysicalNames"));
  const start = bytes.indexOf("$Elements\n4\n") + 12;
  // One run of four triangles without tags, each a number and three nodes.
  assert.deepEqual([0, 4, 8].map((offset) => bytes.readInt32LE(start + offset)), [2, 4, 0]);
  assert.equal(bytes.indexOf("\n$EndElements"), start + 12 + 4 * 16);
});

Deno.test("a name cannot end its line or its quotes", () => {
  const mesh = simplex(2, 1);
  const field = { name: 'a"\n$EndElementData', on: "cell", components: 1, values: Float64Array.of(7) };
  assert.deepEqual([...read("a.msh", joined(mshChunks(mesh, [field]))).cellFields.keys()], [
    "a' $EndElementData",
  ]);
});
