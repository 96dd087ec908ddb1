/** Whatever happens to a mesh file, it is read as a sound mesh or refused as bad input. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import fc from "fast-check";
import { mshChunks } from "../../../io/mesh/write_msh.ts";
import { InputError } from "../../../solver/errors.ts";
import { cellCount, nodeCount, simplexMeasure } from "../../../solver/mesh/mesh.ts";
import { inTempDir } from "../../support/environment.ts";
import { gmsh, gmshTest, PLATE } from "../gmsh/support.ts";
import { binaryStl, ELE, joined, MSH2, NODE, read, TEXT_FILES } from "./samples.ts";

const INSERTS = [
  "",
  "0",
  "1",
  "3",
  "-1",
  "9",
  " ",
  "\n",
  "2147483647",
  "99999999999999",
  "1e308",
  "nan",
  "$",
  "#",
  "\xff\xff\xff\x7f",
  "\0\0\0\0",
];
const edit = fc.record({
  at: fc.nat(1e6),
  cut: fc.constantFrom(0, 1, 1, 1, 4, 20, 1e6),
  text: fc.constantFrom(...INSERTS),
  overwrite: fc.boolean(),
});

function fuzz(name, original) {
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const damaged = edits.reduce((file, { at, cut, text, overwrite }) => {
        const start = at % (file.length + 1);
        return file.slice(0, start) + text + file.slice(start + (overwrite ? text.length : cut));
      }, Buffer.from(original).toString("latin1"));
      try {
        const { mesh, cellFields } = read(name, Buffer.from(damaged, "latin1"));
        const { dimension, points, cells } = mesh;
        assert(points.every(Number.isFinite));
        assert.equal(new Set(cells.nodes).size, nodeCount(mesh));
        assert(
          cells.zones.every((zone, cell) =>
            cells.names[zone] && simplexMeasure(dimension, points, cells.nodes, cell * cells.width) > 0
          ),
        );
        for (const values of cellFields.values()) {
          assert.equal(values.length, cellCount(mesh));
        }
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 11, numRuns: 1500, unbiased: true },
  );
}

for (const [name, text] of Object.entries(TEXT_FILES)) Deno.test(`fuzzing ${name}`, () => fuzz(name, text));

Deno.test("fuzzing a binary STL", () => fuzz("a.stl", binaryStl()));

Deno.test("fuzzing a binary .msh 2.2", () => {
  const field = { name: "E", on: "cell", components: 1, values: Float64Array.of(1, 2, 3, 4) };
  fuzz("a.msh", joined(mshChunks(read("a.msh", MSH2).mesh, [field])));
});

gmshTest("fuzzing a binary .msh 4.1", ({ write, folder }) => {
  gmsh(write("a.geo", PLATE), "-2", "-clscale", "4", "-order", "2", "-bin", "-format", "msh41");
  fuzz("a.msh", Deno.readFileSync(join(folder, "a.msh")));
});

Deno.test("fuzzing a .node and an .ele", () =>
  inTempDir((folder) => {
    const files = [["a.node", NODE], ["a.ele", ELE]];
    for (const [name, text] of files) Deno.writeTextFileSync(join(folder, name), text);
    for (const [name, text] of files) fuzz(join(folder, name), text);
  }));
