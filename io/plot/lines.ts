/** Any number of line segments, drawn in a bounded number of bytes. */
import type { Point } from "../../solver/geometry/curve.ts";
import { distanceToSegment } from "../../solver/geometry/flatten.ts";
import { TRANSPARENT } from "./png.ts";
import { Raster } from "./raster.ts";
import { fromHex, path, type Pen, polyline, type Size } from "./svg.ts";

/** More segments than these are not worth joining into a path: it would be too large. */
const MOST_SEGMENTS = 150_000;
/** How far a simplified line may stray, in pixels. */
const TOLERANCE = 0.12;
/** Ends are snapped to tenths of a pixel, and packed as two numbers below this into one small integer. */
const SPAN = 2 ** 15;

function pack(x: number, y: number): number {
  const tenths = (length: number): number => Math.max(0, Math.min(SPAN - 1, Math.round(10 * length))) | 0;
  return tenths(x) * SPAN + tenths(y);
}

function unpack(end: number): Point {
  return [Math.floor(end / SPAN) / 10, end % SPAN / 10];
}

/** Douglas and Peucker's simplification, in runs of 256 points so that its worst case stays linear. */
export function simplify(points: readonly Point[]): Point[] {
  const kept = [points[0]];
  const visit = (first: number, last: number): void => {
    let farthest = -1;
    let distance = TOLERANCE;
    for (let i = first + 1; i < last; i++) {
      const gap = distanceToSegment(points[i], points[first], points[last]);
      if (gap > distance) [farthest, distance] = [i, gap];
    }
    if (farthest < 0) kept.push(points[last]);
    else {
      visit(first, farthest);
      visit(farthest, last);
    }
  };
  for (let i = 0; i < points.length - 1; i += 256) visit(i, Math.min(i + 256, points.length - 1));
  return kept;
}

/** Joins segments, given as pairs of ends, into chains. Segments that form loops give closed chains. */
function chain(ends: readonly number[]): number[][] {
  // The ends that meet at a point are a linked list: `latest` has its head, `earlier` its links.
  const latest = new Map<number, number>();
  const earlier = new Int32Array(ends.length);
  ends.forEach((end, i) => {
    earlier[i] = latest.get(end) ?? -1;
    latest.set(end, i);
  });
  const used = new Uint8Array(ends.length / 2);
  const extend = (points: number[]): number[] => {
    for (let i = latest.get(points.at(-1)!)!; i >= 0;) {
      if (used[i >> 1]) i = earlier[i];
      else {
        used[i >> 1] = 1;
        latest.set(ends[i], earlier[i]);
        points.push(ends[i ^ 1]);
        i = latest.get(ends[i ^ 1])!;
      }
    }
    return points;
  };
  const chains: number[][] = [];
  for (let segment = 0; segment < used.length; segment++) {
    if (!used[segment]) chains.push(extend(extend([ends[2 * segment]]).reverse()));
  }
  return chains;
}

export class Lines {
  readonly #size: Size;
  readonly #solid?: Raster;
  readonly #ends: number[] = [];

  /** What lies behind `solid` is left out. */
  constructor(size: Size, solid?: Raster) {
    this.#size = size;
    this.#solid = solid;
  }

  #push(x0: number, y0: number, x1: number, y1: number): void {
    const from = pack(x0, y0);
    const to = pack(x1, y1);
    if (from !== to) this.#ends.push(from, to);
  }

  add(x0: number, y0: number, z0: number, x1: number, y1: number, z1: number): void {
    if (!this.#solid) return this.#push(x0, y0, x1, y1);
    const dx = x1 - x0;
    const dy = y1 - y0;
    const steps = Math.ceil(Math.hypot(dx, dy));
    for (let step = 0, start = 0; step <= steps; step++) {
      const t = (step + 0.5) / steps;
      if (step < steps && this.#solid.shows(x0 + t * dx, y0 + t * dy, z0 + t * (z1 - z0))) continue;
      const from = start / steps;
      const to = step / steps;
      if (to > from) this.#push(x0 + from * dx, y0 + from * dy, x0 + to * dx, y0 + to * dy);
      start = step + 1;
    }
  }

  /** The edge from node `a` to node `b`: a parabola through `middle`, if there is one. */
  addEdge(screen: Float32Array, a: number, b: number, middle?: number): void {
    const x = screen[3 * a];
    const y = screen[3 * a + 1];
    const z = screen[3 * a + 2];
    const dx = screen[3 * b] - x;
    const dy = screen[3 * b + 1] - y;
    const dz = screen[3 * b + 2] - z;
    if (middle === undefined) return this.add(x, y, z, x + dx, y + dy, z + dz);
    const bulgeX = screen[3 * middle] - x - dx / 2;
    const bulgeY = screen[3 * middle + 1] - y - dy / 2;
    const bulgeZ = screen[3 * middle + 2] - z - dz / 2;
    // n chords of a parabola lie within 1/n² of its bulge from it.
    const chords = Math.max(1, Math.ceil(Math.sqrt(Math.hypot(bulgeX, bulgeY, bulgeZ) / TOLERANCE)));
    for (let i = 0; i < chords; i++) {
      const s = i / chords;
      const t = (i + 1) / chords;
      const p = 4 * s * (1 - s);
      const q = 4 * t * (1 - t);
      const x0 = x + s * dx + p * bulgeX;
      const y0 = y + s * dy + p * bulgeY;
      const z0 = z + s * dz + p * bulgeZ;
      this.add(x0, y0, z0, x + t * dx + q * bulgeX, y + t * dy + q * bulgeY, z + t * dz + q * bulgeZ);
    }
  }

  addPolyline(points: readonly Point[]): void {
    for (let i = 1; i < points.length; i++) this.#push(...points[i - 1], ...points[i]);
  }

  /** The total length, in pixels. */
  length(): number {
    let length = 0;
    this.forEach(([x0, y0], [x1, y1]) => length += Math.hypot(x1 - x0, y1 - y0));
    return length;
  }

  forEach(visit: (from: Point, to: Point) => void): void {
    for (let i = 0; i < this.#ends.length; i += 2) visit(unpack(this.#ends[i]), unpack(this.#ends[i + 1]));
  }

  /** The segments whose middle passes `test`, and the others. */
  partition(test: (x: number, y: number) => boolean): [Lines, Lines] {
    const parts: [Lines, Lines] = [new Lines(this.#size), new Lines(this.#size)];
    this.forEach(([x0, y0], [x1, y1]) =>
      parts[test((x0 + x1) / 2, (y0 + y1) / 2) ? 0 : 1].#push(x0, y0, x1, y1)
    );
    return parts;
  }

  /** The lines as a path, unless that would take more than `bytes`. */
  drawPath(stroke: Pen, bytes: number): string | undefined {
    if (this.#ends.length > 2 * MOST_SEGMENTS) return undefined;
    const data = chain(this.#ends).map((ends) => polyline(simplify(ends.map(unpack)))).join("");
    return data.length <= bytes ? path(data, stroke) : undefined;
  }

  /** A path of up to `bytes`, and else an image of hairlines, whose size hardly depends on their number. */
  draw(stroke: Pen, bytes = 300_000): string {
    const drawn = this.drawPath(stroke, bytes);
    if (drawn !== undefined) return drawn;
    const raster = new Raster(this.#size);
    this.forEach((from, to) => raster.stroke(...from, ...to));
    return raster.draw([TRANSPARENT, [...fromHex(stroke.colour), 255 * (stroke.opacity ?? 1)]]);
  }
}
