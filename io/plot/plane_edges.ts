/** The outline, the borders between materials and the mesh of a plane part. */
import { cellCount, nodeCount } from "../../solver/mesh/mesh.ts";
import type { Facets } from "../../solver/mesh/topology.ts";
import type { Lines } from "./lines.ts";
import { addMeshEdge, type Edges, isCoarse, linesIn, type PlotScene } from "./scene.ts";
import { edgeNodes, forEachEdge } from "./surface.ts";

export function addBoundaryEdge(
  lines: Lines,
  screen: Float32Array,
  { nodes, width }: Facets,
  facet: number,
): void {
  const first = facet * width;
  lines.addEdge(screen, nodes[first], nodes[first + 1], width === 3 ? nodes[first + 2] : undefined);
}

function addBorders(lines: Lines, { mesh, screen }: PlotScene, materials: Int32Array): void {
  const { nodes, width } = mesh.cells;
  const count = nodeCount(mesh);
  // Only cells with two vertices where materials meet can have an edge on a border, and those are few.
  const seen = new Int32Array(count).fill(-1);
  const shared = new Uint8Array(count);
  for (let cell = 0; cell < materials.length; cell++) {
    for (let at = cell * width; at < cell * width + 3; at++) {
      const other = seen[nodes[at]];
      if (other < 0) seen[nodes[at]] = cell;
      else if (materials[other] !== materials[cell]) shared[nodes[at]] = 1;
    }
  }
  const near: number[] = [];
  for (let cell = 0, at = 0; cell < materials.length; cell++, at += width) {
    if (shared[nodes[at]] + shared[nodes[at + 1]] + shared[nodes[at + 2]] >= 2) near.push(cell);
  }
  forEachEdge(mesh.cells, near, (edge, twin) => {
    if (twin >= 0 && materials[Math.floor(edge / 3)] !== materials[Math.floor(twin / 3)]) {
      lines.addEdge(screen, ...edgeNodes(mesh.cells, edge));
    }
  });
}

/** The area inside the boundary in square pixels, by the shoelace formula. */
export function planeArea({ boundary: { nodes, width }, screen }: PlotScene): number {
  let area = 0;
  for (let first = 0; first < nodes.length; first += width) {
    const a = 3 * nodes[first];
    const b = 3 * nodes[first + 1];
    area += (screen[b] * screen[a + 1] - screen[a] * screen[b + 1]) / 2;
  }
  return Math.abs(area);
}

export function planeEdges(scene: PlotScene, materials?: Int32Array): Edges {
  const { mesh, boundary, screen, original } = scene;
  const edges = {
    outline: linesIn(scene),
    original: linesIn(scene),
    borders: linesIn(scene),
    mesh: linesIn(scene),
  };
  for (let facet = 0; facet < boundary.sides.length; facet++) {
    addBoundaryEdge(edges.outline, screen, boundary, facet);
    if (original !== screen) addBoundaryEdge(edges.original, original, boundary, facet);
  }
  if (materials) addBorders(edges.borders, scene, materials);
  if (isCoarse(screen, mesh.cells)) {
    for (let edge = 0; edge < 3 * cellCount(mesh); edge++) {
      // The two cells at an inner edge run along it in opposite directions.
      const [from, to, middle] = edgeNodes(mesh.cells, edge);
      if (from < to) addMeshEdge(edges.mesh, screen, from, to, middle);
    }
  }
  return edges;
}
