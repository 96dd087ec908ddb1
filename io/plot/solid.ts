/** What makes a solid look solid: shading, creases and silhouettes, and a triad of axes. */
import type { Point } from "../../solver/geometry/curve.ts";
import type { Facets } from "../../solver/mesh/topology.ts";
import { type Camera, rotate, unit, type Vector } from "./camera.ts";
import { arrow } from "./glyphs.ts";
import { addIsoLines } from "./iso_lines.ts";
import type { Lines } from "./lines.ts";
import type { Graphic } from "./page.ts";
import type { Patches } from "./patches.ts";
import { AS_INDEX, Raster } from "./raster.ts";
import { addMeshEdge, type Edges, isCoarse, linesIn, type PlotScene, type Stage } from "./scene.ts";
import { edgeNodes, forEachEdge, triangleNormals } from "./surface.ts";
import { layer, path, text } from "./svg.ts";

/** Towards the light: above the viewer's left shoulder. */
const LIGHT = unit([-0.22, -0.55, 0.8]);
/** The opacity of black on a face that gets no light. More would falsify the colours. */
const DEEPEST_SHADE = 0.42;
const SHADES = 64;
/** Faces that meet at more than 35° make a crease. */
const CREASE_COSINE = Math.cos(35 * Math.PI / 180);
/** A face counts as turned to the viewer above this cosine, which is clear of round-off when it is edge-on. */
const FACING = 1e-3;

/** The boundary, carrying the component of its `normals` along a direction. */
function normalPatches(
  { boundary }: Stage,
  screen: Float32Array,
  normals: Float32Array,
  along: Vector,
): Patches {
  const { nodes, width } = boundary;
  const [x, y, z] = along;
  const values = new Float64Array(nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    values[i] = x * normals[3 * i] + y * normals[3 * i + 1] + z * normals[3 * i + 2];
  }
  return { screen, width, nodes, values };
}

/** A veil of black over the colours, by Lambert's cosine law. The scene's raster must have the whole boundary. */
export function drawShading(scene: PlotScene, light: Vector = LIGHT): string {
  const palette = Array.from(
    { length: SHADES + 1 },
    (_, i) => [0, 0, 0, 255 * DEEPEST_SHADE * (i / SHADES) ** 1.3],
  );
  const patches = normalPatches(scene, scene.screen, scene.normals, light);
  const { values } = patches;
  for (let i = 0; i < values.length; i++) values[i] = 1 + (SHADES - 1) * Math.min(1, 1 - values[i]);
  return new Raster(scene.camera.size, scene.raster).paint(patches, { ...AS_INDEX, most: SHADES }).draw(
    palette,
  );
}

/** Adds the silhouettes that run across curved triangles, where the normal is square to the line of sight. */
function addCurvedSilhouettes(
  lines: Lines,
  scene: PlotScene,
  screen: Float32Array,
  normals: Float32Array,
): void {
  if (scene.mesh.order === 2) addIsoLines(lines, normalPatches(scene, screen, normals, [0, 0, 1]), [FACING]);
}

/** Where the normal in the middle of an edge starts, among those of `triangleNormals`. */
function normalOn({ width }: Facets, edge: number): number {
  return 3 * (Math.floor(edge / 3) * width + width - 3 + edge % 3);
}

/** How many of the normals that start at `a` and `b` are turned to the viewer. */
function facing(normals: Float32Array, a: number, b: number): number {
  return Number(normals[a + 2] > FACING) + Number(normals[b + 2] > FACING);
}

/** `materialOf` gives the material of a facet of the boundary. */
export function solidEdges(scene: PlotScene, materialOf?: (facet: number) => number): Edges {
  const { boundary, screen, original, normals } = scene;
  const coarse = isCoarse(screen, boundary);
  const deformed = original !== screen;
  const edges = {
    outline: linesIn(scene),
    original: linesIn(scene),
    borders: linesIn(scene),
    mesh: linesIn(scene),
  };
  const atRest = deformed ? triangleNormals(original, boundary) : normals;
  forEachEdge(boundary, boundary.sides.keys(), (edge, twin) => {
    if (twin < 0) return;
    const a = normalOn(boundary, edge);
    const b = normalOn(boundary, twin);
    // Creases are the part's own, so that a magnified deformation adds none.
    const crease =
      atRest[a] * atRest[b] + atRest[a + 1] * atRest[b + 1] + atRest[a + 2] * atRest[b + 2] < CREASE_COSINE;
    const before = facing(atRest, a, b);
    if (deformed && (before === 1 || before === 2 && crease)) {
      edges.original.addEdge(original, ...edgeNodes(boundary, edge));
    }
    const seen = facing(normals, a, b);
    if (seen === 0) return;
    const nodes = edgeNodes(boundary, edge);
    if (seen === 1 || crease) edges.outline.addEdge(screen, ...nodes);
    else if (materialOf?.(Math.floor(edge / 3)) !== materialOf?.(Math.floor(twin / 3))) {
      edges.borders.addEdge(screen, ...nodes);
    } else if (coarse) addMeshEdge(edges.mesh, screen, ...nodes);
  });
  addCurvedSilhouettes(edges.outline, scene, screen, normals);
  if (deformed) addCurvedSilhouettes(edges.original, scene, original, atRest);
  return edges;
}

/** The directions of x, y and z, beside the plot's bottom left corner. */
export function drawTriad({ orientation, size }: Camera): Graphic {
  const origin: Point = [-14, size.height - 44];
  const length = 32;
  const svg = ["#c92a2a", "#2b8a3e", "#1864ab"].map((colour, axis) => {
    const [dx, dy] = rotate(orientation, [0, 1, 2].map((other) => Number(other === axis)));
    const shown = Math.hypot(dx, dy);
    // An axis along the line of sight has no arrow, and its name goes beside the origin.
    if (shown < 0.2) return text(origin[0] - 8, origin[1] + 9, "xyz"[axis], { anchor: "middle", colour });
    const reach = length + 8 / shown;
    return path(arrow(origin, [origin[0] + length * dx, origin[1] + length * dy]), {
      colour,
      width: 1.4,
      fill: colour,
    }) +
      text(origin[0] + reach * dx, origin[1] + reach * dy - 1, "xyz"[axis], { anchor: "middle", colour });
  }).join("");
  return { svg: layer("triad", svg), left: -60, top: 0, right: size.width, bottom: size.height };
}
