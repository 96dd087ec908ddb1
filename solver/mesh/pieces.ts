/** The pieces that a mesh falls into. */
import { DisjointSets } from "../disjoint_sets.ts";
import { cellCount, type Mesh, nodeCount } from "./mesh.ts";
import { boundaryOf, cellsAround, type PerCells, perCells, sidePlaces } from "./topology.ts";

/** 1 for each node of the boundary. */
export function boundaryMask(mesh: Mesh): Uint8Array {
  const mask = new Uint8Array(nodeCount(mesh));
  const { nodes } = boundaryOf(mesh);
  for (let i = 0; i < nodes.length; i++) mask[nodes[i]] = 1;
  return mask;
}

/** Labels the cells by piece. A piece hangs together by whole sides: a shared corner is only a hinge. */
export const piecesOf: PerCells<{ labels: Int32Array; count: number }> = perCells((mesh) => {
  const { dimension, cells: { nodes, width } } = mesh;
  const outer = boundaryMask(mesh);
  const sets = new DisjointSets(cellCount(mesh));
  const sides = Int32Array.from(sidePlaces({ dimension, order: 1 }).flat());
  const vertices = new Int32Array(dimension);
  const isOuterSide = new Uint8Array(cellCount(mesh) * (dimension + 1));
  for (const side of boundaryOf(mesh).sides) isOuterSide[side] = 1;
  const firstCell = new Int32Array(outer.length).fill(-1);
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    let onBoundary = 0;
    // The cells around an inner vertex all hang together, which leaves only the sides that have none.
    for (let k = 0; k <= dimension; k++) {
      const vertex = nodes[cell * width + k];
      if (outer[vertex]) onBoundary++;
      else if (firstCell[vertex] < 0) firstCell[vertex] = cell;
      else sets.join(cell, firstCell[vertex]);
    }
    if (onBoundary < dimension) continue;
    for (let s = 0; s < sides.length; s += dimension) {
      let count = 0;
      for (let k = 0; k < dimension; k++) count += outer[vertices[k] = nodes[cell * width + sides[s + k]]];
      if (count < dimension || isOuterSide[cell * (dimension + 1) + s / dimension]) continue;
      for (const other of cellsAround(mesh, vertices)) sets.join(cell, other);
    }
  }
  return sets.labels();
});
