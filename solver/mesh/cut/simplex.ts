/** One edge, triangle or tetrahedron in space: x(λ) = Σ λᵢ cornerᵢ + Σ 4 λₐ λᵦ bulgeₐᵦ. */
import { EDGES } from "../mesh.ts";
import { nodeCoordinates } from "../shape.ts";
import { cross, dot, minus, norm, plus, unit, type Vector3 } from "./vector.ts";

export interface CurvedSimplex {
  readonly corners: readonly Vector3[];
  /** For each of `EDGES`, how far its middle lies from the middle of its chord. Absent if all are straight. */
  readonly bulges?: readonly Vector3[];
}

/** Barycentric coordinates. */
export type Weights = readonly number[];

/** By dimension: the corners, then the middles of the edges, then the centre. */
export const SAMPLES: readonly (readonly Weights[])[] = [0, 1, 2, 3].map((dimension) => [
  ...nodeCoordinates(dimension, 2),
  new Array(dimension + 1).fill(1 / (dimension + 1)),
]);

export function pointIn({ corners, bulges }: CurvedSimplex, weights: Weights): Vector3 {
  let point = corners[0];
  for (let k = 1; k < corners.length; k++) point = plus(point, minus(corners[k], corners[0]), weights[k]);
  if (!bulges) return point;
  return EDGES[corners.length - 1]
    .reduce((sum, [a, b], e) => plus(sum, bulges[e], 4 * weights[a] * weights[b]), point);
}

/** The derivatives along the edges from corner 0 to corners 1, 2 … */
export function tangentsIn({ corners, bulges }: CurvedSimplex, weights: Weights): Vector3[] {
  const byWeight = [...corners];
  bulges?.forEach((bulge, e) => {
    const [a, b] = EDGES[corners.length - 1][e];
    byWeight[a] = plus(byWeight[a], bulge, 4 * weights[b]);
    byWeight[b] = plus(byWeight[b], bulge, 4 * weights[a]);
  });
  return byWeight.slice(1).map((derivative) => minus(derivative, byWeight[0]));
}

/** The unit normal of a triangle in space, or of an edge in the plane. */
export function normalIn(facet: CurvedSimplex, weights: Weights): Vector3 {
  const [u, v = [0, 0, 1] as const] = tangentsIn(facet, weights);
  return unit(cross(u, v));
}

/** The length, area or volume between straight edges. */
export function straightMeasure(corners: readonly Vector3[]): number {
  const [u, v, w] = corners.slice(1).map((corner) => minus(corner, corners[0]));
  return w ? Math.abs(dot(cross(u, v), w)) / 6 : v ? norm(cross(u, v)) / 2 : norm(u);
}

function determinant([u, v, w = [0, 0, 1]]: readonly Vector3[]): number {
  return dot(cross(u, v), w);
}

/** The least Jacobian of a cell over that of a regular one with edges as long: 1 at best, below 0 if inverted. */
export function qualityOf(cell: CurvedSimplex): number {
  const { corners, bulges } = cell;
  const dimension = corners.length - 1;
  let least = determinant(corners.slice(1).map((corner) => minus(corner, corners[0])));
  for (const at of bulges ? SAMPLES[dimension] : []) {
    least = Math.min(least, determinant(tangentsIn(cell, at)));
  }
  let squares = 0;
  for (const [a, b] of EDGES[dimension]) squares += norm(minus(corners[a], corners[b])) ** 2;
  const regular = dimension === 2 ? Math.sqrt(3) / 2 : Math.SQRT1_2;
  return least / (regular * (squares / EDGES[dimension].length) ** (dimension / 2));
}

/** Gauss–Newton's steps converge about as fast as the facet is flat, and these reach round-off. */
const FOOT_STEPS = 5;

/** The place nearest to a point on an edge or a triangle, which is carried on beyond its sides. */
export function footOn(facet: CurvedSimplex, point: Vector3): Weights {
  let weights = SAMPLES[facet.corners.length - 1].at(-1)!;
  for (let step = 0; step < (facet.bulges ? FOOT_STEPS : 1); step++) {
    const gap = minus(point, pointIn(facet, weights));
    const [u, v = [0, 0, 1] as const] = tangentsIn(facet, weights);
    const gram = dot(u, u) * dot(v, v) - dot(u, v) ** 2;
    const s = (dot(gap, u) * dot(v, v) - dot(gap, v) * dot(u, v)) / gram;
    const t = (dot(gap, v) * dot(u, u) - dot(gap, u) * dot(u, v)) / gram;
    const change = [-s - t, s, t];
    weights = weights.map((weight, k) => weight + change[k]);
  }
  return weights;
}
