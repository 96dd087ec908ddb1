/** Points and directions with three coordinates. In the plane, the third is 0. */

export type Vector3 = readonly [number, number, number];

export const ZERO: Vector3 = [0, 0, 0];

/** a + factor · b */
export function plus(a: Vector3, b: Vector3, factor = 1): Vector3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function minus(a: Vector3, b: Vector3): Vector3 {
  return plus(a, b, -1);
}

export function times(a: Vector3, factor: number): Vector3 {
  return plus(ZERO, a, factor);
}

/** The point at the share `t` of the way from a to b. A coordinate that both have is kept to the last bit. */
export function between(a: Vector3, b: Vector3, t: number): Vector3 {
  return plus(a, minus(b, a), t);
}

export function dot(a: Vector3, b: Vector3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vector3): number {
  return Math.sqrt(dot(a, a));
}

export function unit(a: Vector3): Vector3 {
  return times(a, 1 / (norm(a) || 1));
}

/** What is left of a vector without its parts along orthonormal `axes`. */
export function across(vector: Vector3, axes: readonly Vector3[]): Vector3 {
  return axes.reduce((rest, axis) => plus(rest, axis, -dot(rest, axis)), vector);
}

export function vectorAt(points: Float64Array, dimension: number, node: number): Vector3 {
  const first = dimension * node;
  return [points[first], points[first + 1], dimension === 3 ? points[first + 2] : 0];
}
