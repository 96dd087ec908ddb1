/** Lagrange shape functions of order 1 and 2 on the simplex of any dimension, in barycentric coordinates. */
import { identity } from "../dense.ts";
import { EDGES } from "./mesh.ts";

type Coordinates = readonly number[];

/** Where each node lies. */
export function nodeCoordinates(dimension: number, order: number): number[][] {
  const vertices = identity(dimension + 1);
  if (order === 1) return vertices;
  return [
    ...vertices,
    ...EDGES[dimension].map(([a, b]) => vertices[a].map((x, k) => (x + vertices[b][k]) / 2)),
  ];
}

export function shapeValues(order: number, at: Coordinates): number[] {
  if (order === 1) return [...at];
  return [...at.map((x) => x * (2 * x - 1)), ...EDGES[at.length - 1].map(([a, b]) => 4 * at[a] * at[b])];
}

/** For each node in turn, the derivatives along the edges from vertex 0 to vertices 1, 2 … */
export function shapeGradients(order: number, at: Coordinates): number[] {
  const gradient = (vertex: number): number[] =>
    at.slice(1).map((_, k) => vertex === 0 ? -1 : Number(vertex === k + 1));
  if (order === 1) return at.flatMap((_, vertex) => gradient(vertex));
  return [
    ...at.flatMap((x, vertex) => gradient(vertex).map((s) => (4 * x - 1) * s)),
    ...EDGES[at.length - 1].flatMap(([a, b]) =>
      gradient(a).map((s, k) => 4 * (s * at[b] + at[a] * gradient(b)[k]))
    ),
  ];
}
