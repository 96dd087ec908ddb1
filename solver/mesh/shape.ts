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

/** A shape function's gradient is the sum of its terms: a factor times the gradient of a vertex's coordinate. */
export interface GradientTerm {
  readonly node: number;
  readonly vertex: number;
  factor(at: Coordinates): number;
}

/** One for each vertex, then two for each mid-side node. */
export function gradientTerms(dimension: number, order: number): GradientTerm[] {
  const vertices = Array.from({ length: dimension + 1 }, (_, vertex) => vertex);
  if (order === 1) return vertices.map((vertex) => ({ node: vertex, vertex, factor: () => 1 }));
  return [
    ...vertices.map((vertex): GradientTerm => ({ node: vertex, vertex, factor: (at) => 4 * at[vertex] - 1 })),
    ...EDGES[dimension].flatMap(([a, b], edge): GradientTerm[] => [
      { node: dimension + 1 + edge, vertex: a, factor: (at) => 4 * at[b] },
      { node: dimension + 1 + edge, vertex: b, factor: (at) => 4 * at[a] },
    ]),
  ];
}

const knownTerms: GradientTerm[][] = [];

/** For each node in turn, the derivatives along the edges from vertex 0 to vertices 1, 2 … */
export function shapeGradients(order: number, at: Coordinates): number[] {
  const d = at.length - 1;
  const terms = knownTerms[2 * d + order] ??= gradientTerms(d, order);
  const gradients: number[] = Array(d * (terms.at(-1)!.node + 1)).fill(0);
  for (const { node, vertex, factor } of terms) {
    if (vertex > 0) gradients[node * d + vertex - 1] += factor(at);
    else for (let k = 0; k < d; k++) gradients[node * d + k] -= factor(at);
  }
  return gradients;
}
