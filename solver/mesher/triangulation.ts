/** A constrained Delaunay triangulation of a part that takes new nodes by Bowyer and Watson's method. */
import { incircle, orient2d } from "robust-predicates";
import type { Point } from "../geometry/curve.ts";
import type { Outline } from "../geometry/outline.ts";

/** The chord of an outline edge from the parameter `start` to `end`, between the nodes `from` and `to`. */
export interface Segment {
  readonly edge: number;
  readonly from: number;
  readonly to: number;
  readonly start: number;
  readonly end: number;
  /** The segment on the opposite side of a periodic cell, which runs the other way, or -1. */
  twin: number;
}

export interface Boundary {
  readonly outline: Outline;
  readonly points: Float64Array;
  readonly segments: readonly Segment[];
}

/** Side 3t + k of triangle t runs anticlockwise from its corner k to the next. */
export function nextSide(side: number): number {
  return side % 3 === 2 ? side - 2 : side + 1;
}

export function previousSide(side: number): number {
  return side % 3 === 0 ? side + 2 : side - 1;
}

export function triangleOf(side: number): number {
  return side / 3 | 0;
}

function grown(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}

export class Triangulation {
  nodeCount: number;
  triangleCount: number;
  /** For each side, the segment that it lies on, or -1. */
  segmentAt: Int32Array;
  /** For each segment, the side that runs along it in its own direction. */
  readonly sideOf: number[] = [];
  readonly segments: Segment[];
  /** The triangles that the last `dig` would remove, and after `fill` those that replaced them. */
  readonly cavity: number[] = [];
  /** The sides around the cavity, anticlockwise. */
  readonly rim: number[] = [];
  private visits: Int32Array;
  private visit = 0;
  private readonly pending: number[] = [];
  private readonly saved: number[] = [];

  constructor(
    readonly outline: Outline,
    segments: readonly Segment[],
    public points: Float64Array,
    /** For each side, the node that it starts from. */
    public corners: Int32Array,
    /** For each side, the neighbour's side that runs the other way, or -1 on the part's boundary. */
    public across: Int32Array,
    public zones: Int32Array,
  ) {
    this.segments = segments.map((segment) => ({ ...segment }));
    this.nodeCount = points.length / 2;
    this.triangleCount = zones.length;
    this.segmentAt = new Int32Array(corners.length).fill(-1);
    this.visits = new Int32Array(zones.length);
  }

  point(node: number): Point {
    return [this.points[2 * node], this.points[2 * node + 1]];
  }

  squaredDistance(node: number, x: number, y: number): number {
    return (this.points[2 * node] - x) ** 2 + (this.points[2 * node + 1] - y) ** 2;
  }

  squaredLength(side: number): number {
    const end = 2 * this.corners[nextSide(side)];
    return this.squaredDistance(this.corners[side], this.points[end], this.points[end + 1]);
  }

  /** Lays `segment` on `side`, which runs in its direction, and on the side across from that. */
  attach(segment: number, side: number): void {
    this.sideOf[segment] = side;
    this.segmentAt[side] = segment;
    if (this.across[side] >= 0) this.segmentAt[this.across[side]] = segment;
  }

  /** Whether the point lies strictly on the inner side of `side`. */
  faces(side: number, x: number, y: number): boolean {
    const { points, corners } = this;
    const a = 2 * corners[side];
    const b = 2 * corners[nextSide(side)];
    // The predicates take y to point down, which makes an anticlockwise turn negative.
    return orient2d(points[a], points[a + 1], points[b], points[b + 1], x, y) < 0;
  }

  private encircles(triangle: number, x: number, y: number): boolean {
    const { points: p, corners } = this;
    const a = 2 * corners[3 * triangle];
    const b = 2 * corners[3 * triangle + 1];
    const c = 2 * corners[3 * triangle + 2];
    return incircle(p[a], p[a + 1], p[b], p[b + 1], p[c], p[c + 1], x, y) > 0;
  }

  /**
   * Finds the cavity of a new node, starting from the triangle of `side`, and changes nothing. With
   * `splitting`, the node is to replace the segment on that side. False if the node cannot see the whole rim.
   */
  dig(x: number, y: number, side: number, splitting = false): boolean {
    const { cavity, rim, pending, across, segmentAt, visits } = this;
    const visit = ++this.visit;
    cavity.length = rim.length = 0;
    if (!splitting) pending.push(side);
    else if (across[side] >= 0) this.enter(across[side]);
    this.enter(side);
    let sound = true;
    while (pending.length > 0) {
      const next = pending.pop()!;
      const beyond = across[next];
      const facing = this.faces(next, x, y);
      if (segmentAt[next] < 0) {
        if (visits[triangleOf(beyond)] === visit) sound = false;
        else if (!facing || this.encircles(triangleOf(beyond), x, y)) {
          this.enter(beyond);
          continue;
        }
      }
      rim.push(next);
      sound &&= facing;
    }
    return sound;
  }

  private enter(side: number): void {
    this.visits[triangleOf(side)] = this.visit;
    this.cavity.push(triangleOf(side));
    this.pending.push(previousSide(side), nextSide(side));
  }

  /**
   * Replaces the cavity by a fan of triangles around a new node, one for each side of the rim and in its
   * order. The fan is `open` where the node splits a segment of the part's boundary.
   */
  fill(x: number, y: number, open = false): number {
    this.reserve();
    const { cavity, rim, saved, corners, across, segmentAt, zones } = this;
    const count = rim.length;
    const node = this.nodeCount++;
    this.points[2 * node] = x;
    this.points[2 * node + 1] = y;
    for (let i = 0; i < count; i++) {
      saved[5 * i] = corners[rim[i]];
      saved[5 * i + 1] = corners[nextSide(rim[i])];
      saved[5 * i + 2] = across[rim[i]];
      saved[5 * i + 3] = segmentAt[rim[i]];
      saved[5 * i + 4] = zones[triangleOf(rim[i])];
    }
    while (cavity.length < count) cavity.push(this.triangleCount++);
    for (let i = 0; i < count; i++) {
      const side = 3 * cavity[i];
      const outer = saved[5 * i + 2];
      const segment = saved[5 * i + 3];
      corners[side] = saved[5 * i];
      corners[side + 1] = saved[5 * i + 1];
      corners[side + 2] = node;
      across[side] = outer;
      across[side + 1] = 3 * cavity[i + 1 < count ? i + 1 : 0] + 2;
      across[side + 2] = 3 * cavity[i > 0 ? i - 1 : count - 1] + 1;
      if (outer >= 0) across[outer] = side;
      segmentAt[side] = segment;
      segmentAt[side + 1] = segmentAt[side + 2] = -1;
      if (segment >= 0 && this.segments[segment].from === corners[side]) this.sideOf[segment] = side;
      zones[cavity[i]] = saved[5 * i + 4];
    }
    if (open) across[3 * cavity[0] + 2] = across[3 * cavity[count - 1] + 1] = -1;
    return node;
  }

  /** Fills the cavity dug for splitting `segment` at the parameter `t`. Returns its second half. */
  fillSplit(segment: number, t: number, x: number, y: number): number {
    const whole = this.segments[segment];
    const node = this.fill(x, y, this.across[this.sideOf[segment]] < 0);
    const second = this.segments.push({ ...whole, from: node, start: t }) - 1;
    this.segments[segment] = { ...whole, to: node, end: t };
    this.attach(second, 3 * this.cavity[0] + 2);
    this.attach(
      segment,
      3 * this.cavity.find((triangle) => this.corners[3 * triangle + 1] === whole.from)! + 1,
    );
    return second;
  }

  private reserve(): void {
    if (2 * this.nodeCount === this.points.length) {
      const larger = new Float64Array(2 * this.points.length);
      larger.set(this.points);
      this.points = larger;
    }
    while (this.triangleCount + 2 > this.zones.length) {
      this.corners = grown(this.corners);
      this.across = grown(this.across);
      this.segmentAt = grown(this.segmentAt);
      this.zones = grown(this.zones);
      this.visits = grown(this.visits);
    }
  }

  /** How far the circumcentre of the triangle of `side` lies inwards from that side's middle, over its length. */
  centreHeight(side: number): number {
    const { points: p, corners } = this;
    const a = 2 * corners[side];
    const b = 2 * corners[nextSide(side)];
    const c = 2 * corners[previousSide(side)];
    const ux = p[a] - p[c];
    const uy = p[a + 1] - p[c + 1];
    const vx = p[b] - p[c];
    const vy = p[b + 1] - p[c + 1];
    // Half the cotangent of the opposite angle.
    return (ux * vx + uy * vy) / (2 * Math.abs(ux * vy - uy * vx));
  }

  /** The point `height` lengths of `side` inwards from its middle. */
  pointAbove(side: number, height: number): Point {
    const { points: p, corners } = this;
    const a = 2 * corners[side];
    const b = 2 * corners[nextSide(side)];
    const dx = p[b] - p[a];
    const dy = p[b + 1] - p[a + 1];
    return [p[a] + dx / 2 - height * dy, p[a + 1] + dy / 2 + height * dx];
  }

  /** A segment of the rim that hides the point, or else one whose diametral circle holds it, or -1. */
  obstacle(x: number, y: number): number {
    const { points: p, corners, segmentAt } = this;
    let found = -1;
    for (const side of this.rim) {
      if (segmentAt[side] < 0) continue;
      const a = 2 * corners[side];
      const b = 2 * corners[nextSide(side)];
      if (!this.faces(side, x, y)) return segmentAt[side];
      if ((p[a] - x) * (p[b] - x) + (p[a + 1] - y) * (p[b + 1] - y) < 0) found = segmentAt[side];
    }
    return found;
  }

  /** The distance from the point to the nearest node of the rim. */
  clearance(x: number, y: number): number {
    let least = Infinity;
    for (const side of this.rim) least = Math.min(least, this.squaredDistance(this.corners[side], x, y));
    return Math.sqrt(least);
  }
}
