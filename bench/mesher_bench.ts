/** Both meshers, and the reading and writing of a mesh of a million cells. */
import { Buffer } from "node:buffer";
import { readDrawing } from "../io/drawing/read_drawing.ts";
import { meshOutlineWithGmsh } from "../io/gmsh/mesh_outline.ts";
import { findGmsh } from "../io/gmsh/run.ts";
import { readMesh } from "../io/mesh/read_mesh.ts";
import { mshChunks } from "../io/mesh/write_msh.ts";
import { vtuChunks } from "../io/mesh/write_vtu.ts";
import type { Outline } from "../solver/geometry/outline.ts";
import { SILENT } from "../solver/log.ts";
import { cellCount, type Mesh, nodeCount, nodePoint } from "../solver/mesh/mesh.ts";
import { meshOutline } from "../solver/mesher/builtin.ts";
import { counted } from "../solver/wording.ts";

const FEW_RUNS = { n: 3, warmup: 1 };
const command = findGmsh();

function plateWith(holes: number[][]): Promise<Outline> {
  const circles = holes.map(([x, y, radius]) => `<circle cx="${x}" cy="${y}" r="${radius}"/>`).join("");
  const svg = `<svg><rect id="OUTER" width="200" height="100"/><g id="INNER">${circles}</g></svg>`;
  return readDrawing([{ name: "plate.svg", bytes: Buffer.from(svg) }]);
}

const plate = await plateWith([[100, 50, 20]]);
const sieve = await plateWith(
  Array.from({ length: 1000 }, (_, k) => [2.5 + 5 * (k % 40), 2 + 4 * Math.floor(k / 40), 1]),
);

for (const [group, outline, max] of [["plate, size 1", plate, 1], ["1,000 holes", sieve, 2]] as const) {
  Deno.bench(
    "built-in",
    { group, baseline: true, ...FEW_RUNS },
    () => void meshOutline(outline, { min: 0, max }),
  );
  Deno.bench("Gmsh", { group, ignore: !command, ...FEW_RUNS }, async () => {
    await meshOutlineWithGmsh(outline, { min: 0, max }, { command: command!, log: SILENT });
  });
}

function asText(mesh: Mesh): Uint8Array {
  const nodes = Array.from(
    { length: nodeCount(mesh) },
    (_, i) => `${i + 1} ${nodePoint(mesh, i).map((x) => x.toPrecision(16)).join(" ")} 0\n`,
  );
  const cells = Array.from(
    mesh.cells.zones,
    (_, i) =>
      `${i + 1} 2 2 0 1 ${mesh.cells.nodes.subarray(3 * i, 3 * i + 3).map((node) => node + 1).join(" ")}\n`,
  );
  return Buffer.from(
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${nodes.length}\n${nodes.join("")}$EndNodes\n` +
      `$Elements\n${cells.length}\n${cells.join("")}$EndElements\n`,
  );
}

const FINE = { min: 0, max: 0.207 };
const large = meshOutline(plate, FINE);
const binary = Buffer.concat([...mshChunks(large, [])]);
const text = asText(large);
const work = {
  "built-in mesher": () => meshOutline(plate, FINE),
  "read binary .msh": () => readMesh("plate.msh", binary, SILENT),
  "read text .msh": () => readMesh("plate.msh", text, SILENT),
  "write .msh": () => [...mshChunks(large, [])],
  "write .vtu": () => [...vtuChunks(large, [])],
};
for (const [name, run] of Object.entries(work)) {
  Deno.bench(`${name}, ${counted(cellCount(large), "cell")}`, FEW_RUNS, () => void run());
}
