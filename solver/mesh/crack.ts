/** Opens a mesh along inner facets, so that a field can jump across them. */
import { type Mesh, nodeCount, type Simplices } from "./mesh.ts";
import { DisjointSets } from "../disjoint_sets.ts";
import { cellsAround, cellsByNode, facetsOf, sidePlaces, sidesAt } from "./topology.ts";

/**
 * The same cells, with a node of their own for each fan of cells that the `sides` cut off around a node.
 * Where a crack ends inside the part, its tip stays one node. A mark on the crack goes to both faces.
 */
export function crack(mesh: Mesh, sides: readonly number[]): Mesh {
  const { dimension: d, cells: { nodes: old, width } } = mesh;
  const { starts, items } = cellsByNode(mesh);
  const cut = new Set(sides);
  const touched = new Set(facetsOf(mesh, sides).nodes);
  const places = sidePlaces(mesh);
  const nodes = new Int32Array(old.length);
  const origins: number[] = [];
  for (let node = 0; node < nodeCount(mesh); node++) {
    const cells = items.subarray(starts[node], starts[node + 1]);
    const fans = touched.has(node) ? new DisjointSets(cells.length) : undefined;
    for (let i = 0; fans && i < cells.length; i++) {
      places.forEach((side, s) => {
        const sideNodes = side.map((place) => old[cells[i] * width + place]);
        if (!sideNodes.includes(node) || cut.has(cells[i] * (d + 1) + s)) return;
        for (const other of cellsAround(mesh, sideNodes.slice(0, d))) fans.join(i, cells.indexOf(other));
      });
    }
    const fanOf = fans?.labels();
    cells.forEach((cell, i) =>
      nodes[old.indexOf(node, cell * width)] = origins.length + (fanOf?.labels[i] ?? 0)
    );
    for (let copy = 0; copy < (fanOf?.count ?? 1); copy++) origins.push(node);
  }
  const points = Float64Array.from(
    { length: d * origins.length },
    (_, i) => mesh.points[d * origins[Math.floor(i / d)] + i % d],
  );

  const marks = mesh.marks.map((mark): Simplices => {
    const copies = Array.from(mark.zones).flatMap((zone, i) => {
      const vertices = Array.from(mark.nodes.subarray(i * mark.width, (i + 1) * mark.width));
      const seen = cellsAround(mesh, vertices).map((cell) =>
        vertices.map((vertex) => nodes[old.indexOf(vertex, cell * width)])
      );
      return [...new Map(seen.map((copy) => [copy.join(), { copy, zone }])).values()];
    });
    return {
      ...mark,
      nodes: Int32Array.from(copies.flatMap(({ copy }) => copy)),
      zones: Int32Array.from(copies, ({ zone }) => zone),
    };
  });
  return { dimension: d, order: mesh.order, points, cells: { ...mesh.cells, nodes }, marks };
}

/** A facet of a crack: its side, and for each of that side's nodes the node that faces it. */
export interface CrackFacet {
  readonly side: number;
  readonly facing: readonly number[];
  /** The same for all facets that run on from one another between the same two faces. */
  readonly stretch: string;
}

type Twins = Omit<CrackFacet, "stretch"> & { other: number; near: number[] };

/** Pairs up the `sides` of the `whole` mesh in the `cracked` one. Neighbouring facets take the same face. */
export function crackFacets(whole: Mesh, cracked: Mesh, sides: readonly number[]): CrackFacet[] {
  const { dimension: d, cells: { nodes, width } } = whole;
  const facets = new Map(sides.map((side): [number, Twins] => {
    const shared = Array.from(facetsOf(whole, [side]).nodes);
    const other = sidesAt(whole, shared.slice(0, d)).find((candidate) => candidate !== side)!;
    const seenFrom = (face: number): number[] =>
      shared.map((node) => cracked.cells.nodes[nodes.indexOf(node, Math.floor(face / (d + 1)) * width)]);
    return [side, { side, other, near: seenFrom(side), facing: seenFrom(other) }];
  }));
  const faces = new DisjointSets(nodeCount(cracked));
  const doubled = new Map(
    [...facets].map(([side, { near, facing }]) => [side, near.filter((node, k) => node !== facing[k])]),
  );
  for (const near of doubled.values()) for (const node of near) faces.join(node, near[0]);
  const faceOf = (side: number): number => faces.find(doubled.get(side)![0] ?? 0);
  return [...facets.values()].filter(({ side, other }) => (faceOf(side) - faceOf(other) || side - other) < 0)
    .map(({ side, other, facing }) => ({ side, facing, stretch: `${faceOf(side)} ${faceOf(other)}` }));
}
