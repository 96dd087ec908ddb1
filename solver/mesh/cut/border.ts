/** A surface, or in the plane a curve, on which a region may end: where a function of place is zero. */
import type { LevelSet, Region } from "../../geometry/region.ts";
import type { EditableMesh } from "./editable.ts";
import { between, norm, type Vector3 } from "./vector.ts";

/** Both ends of an edge that runs along a border are within this share of its length from it. */
const ALONGSIDE = 0.05;
/** And its middle is within this share: a chord of a circle that it cuts into six. */
const DEEPEST_CHORD = 0.14;
const ROOT_STEPS = 60;

/** The t in (0, 1) at which `f` changes sign, by the Illinois method. It also finds a jump. */
export function rootOf(f: (t: number) => number, atStart: number, atEnd: number): number {
  let [a, fa, b, fb] = [0, atStart, 1, atEnd];
  const tiny = 1e-13 * Math.abs(atEnd - atStart);
  for (let step = 0; step < ROOT_STEPS && Math.abs(b - a) > 1e-14; step++) {
    const secant = b - fb * (b - a) / (fb - fa);
    const t = Number.isFinite(secant) ? secant : (a + b) / 2;
    const ft = f(t);
    if (Math.abs(ft) <= tiny) return t;
    [a, fa] = ft * fb < 0 ? [b, fb] : [a, fa / 2];
    [b, fb] = [t, ft];
  }
  return b;
}

export class Border {
  readonly #values = new Map<number, { point: Vector3; value: number; distance: number }>();

  /** Points within `slack` of it lie on it. A `plane` is known to be one. */
  constructor(
    readonly mesh: EditableMesh,
    readonly level: LevelSet,
    readonly slack: number,
    readonly plane: boolean,
  ) {}

  gradient(point: Vector3): Vector3 {
    const slope = (axis: number): number =>
      (this.level(point.with(axis, point[axis] + this.slack)) -
          this.level(point.with(axis, point[axis] - this.slack))) / (2 * this.slack) || 0;
    return [slope(0), slope(1), this.mesh.original.dimension === 3 ? slope(2) : 0];
  }

  /** About how far a point is from the border; infinite where the function is constant or has no value. */
  distanceFrom(point: Vector3): number {
    const value = this.level(point);
    return value === 0 ? 0 : Math.abs(value) / norm(this.gradient(point)) || Infinity;
  }

  #at(vertex: number): { value: number; distance: number } {
    const point = this.mesh.point(vertex);
    const known = this.#values.get(vertex);
    if (known && known.point.every((x, axis) => x === point[axis])) return known;
    const distance = this.distanceFrom(point);
    const value = this.level(point);
    // At a jump, as atan2 has, the distance is overestimated by up to twice.
    const jumps = distance <= 2 * this.slack &&
      point.some((x, axis) =>
        [-1, 1].some((side) => value * this.level(point.with(axis, x + side * this.slack)) < 0)
      );
    const found = { point, distance, value: distance <= this.slack || jumps ? 0 : value };
    this.#values.set(vertex, found);
    return found;
  }

  /** The function at a vertex: exactly 0 if that lies on the border. */
  value(vertex: number): number {
    return this.#at(vertex).value;
  }

  distance(vertex: number): number {
    return this.#at(vertex).distance;
  }

  /** The vertices that have been found to lie on it. */
  knownVertices(): number[] {
    return [...this.#values.keys()].filter((vertex) => this.value(vertex) === 0);
  }

  /** Whether some of the vertices are on one side of it, and some on the other. */
  separates(vertices: readonly number[]): boolean {
    return vertices.some((vertex) => this.value(vertex) > 0) &&
      vertices.some((vertex) => this.value(vertex) < 0);
  }

  /** The share of an edge at which it crosses. */
  crossing(a: number, b: number): number {
    return rootOf((t) => this.level(this.mesh.along(a, b, t)), this.value(a), this.value(b));
  }

  /** Whether the function jumps across zero on an edge, and so has no curvature to follow. */
  jumpsOn(a: number, b: number): boolean {
    if (this.plane || !this.separates([a, b])) return false;
    const least = this.level(this.mesh.along(a, b, this.crossing(a, b)));
    return Math.abs(least) > 1e-6 * Math.abs(this.value(a) - this.value(b));
  }

  /** Whether the function is not linear on an edge's chord, as it is along the axis of a cylinder. */
  curvesAlong(a: number, b: number): boolean {
    const ends = [this.mesh.point(a), this.mesh.point(b)] as const;
    const middle = between(...ends, 0.5);
    const deviation = this.level(middle) - (this.level(ends[0]) + this.level(ends[1])) / 2;
    return Math.abs(deviation) > this.slack * norm(this.gradient(middle));
  }

  /** Whether an edge stands for a line on the border or close beside it, as a chord stands for its arc. */
  runsAlong(a: number, b: number): boolean {
    const length = this.mesh.length(a, b);
    return Math.max(this.distance(a), this.distance(b)) <= ALONGSIDE * length &&
      this.distanceFrom(this.mesh.along(a, b, 0.5)) <= DEEPEST_CHORD * length;
  }
}

/** The sides of a region's box, and the borders of its `where`. */
export function bordersOf(mesh: EditableMesh, region: Region, slack: number): Border[] {
  const sides = region.low.slice(0, mesh.original.dimension).flatMap((low, axis) =>
    [...new Set([low, region.high[axis]])].filter(Number.isFinite)
      .map((bound) => new Border(mesh, (point) => point[axis] - bound, slack, true))
  );
  return [...sides, ...(region.levelSets ?? []).map((level) => new Border(mesh, level, slack, false))];
}
