/** The time to draw a heatmap, from a coarse mesh to a million triangles. */
import { colourMap, DEFAULT_COLOUR_MAP } from "../io/plot/colour_map.ts";
import { drawHeatmap } from "../io/plot/heatmap.ts";
import { cellCount } from "../solver/mesh/mesh.ts";
import { counted } from "../solver/wording.ts";
import { gridMesh, heatmapOf, nodal, nodesWhere } from "../tests/io/plot/grid_mesh.ts";

const CASES: readonly (readonly [number[], 1 | 2])[] = [
  [[50, 25], 2],
  [[1000, 500], 1],
  [[500, 250], 2],
  [[40, 24, 20], 2],
];

for (const [counts, order] of CASES) {
  const mesh = gridMesh(counts, (s, t, u) => [200 * s, 100 * t, 80 * u].slice(0, counts.length), order);
  const loaded = nodesWhere(mesh, (x) => x === 200);
  const down = [0, -1, 0].slice(0, mesh.dimension);
  const heatmap = heatmapOf(mesh, (x, y) => Math.hypot((y - 50) * (200 - x), 2000 * Math.sin(x / 20)), {
    colours: colourMap(DEFAULT_COLOUR_MAP),
    displacement: nodal(mesh, (x) => down.map((part) => part * x * x * 1e-6)),
    symbols: [
      { name: "wall", kind: "clamp", nodes: nodesWhere(mesh, (x) => x === 0) },
      { name: "tip", kind: "force", nodes: loaded, vectors: nodal(mesh, () => down, loaded) },
    ],
  });
  Deno.bench(`heatmap, ${mesh.dimension}D, order ${order}, ${counted(cellCount(mesh), "cell")}`, () => {
    drawHeatmap(heatmap);
  });
}
