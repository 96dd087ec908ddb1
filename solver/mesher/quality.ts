/**
 * Delaunay refinement: Ruppert's algorithm with Üngör's off-centres. Segments are split on their true curves,
 * and beside acute corners on concentric shells, so that the two sides of a corner stop crowding each other.
 */
import { InputError } from "../errors.ts";
import { directionAt, type Point, pointAt } from "../geometry/curve.ts";
import { VOID } from "../geometry/outline.ts";
import { distance } from "../geometry/proximity.ts";
import { counted, formatPoint } from "../wording.ts";
import { angleBetween, bisect, oppositeParameter } from "./spans.ts";
import { nextSide, previousSide, type Segment, type Triangulation } from "./triangulation.ts";

/** The smallest angle in a mesh, but for corners of the outline that are sharper. */
const SMALLEST_ANGLE = 25 * Math.PI / 180;
/** Corners under this angle are left as they are. */
const SHARP = 1.01 * SMALLEST_ANGLE;
/** Beside corners under this angle, segments are split on shells. */
const ACUTE = 0.4 * Math.PI;
/** `centreHeight` over a side that faces the smallest angle, with a margin for round-off. */
const TALLEST = 0.5 / Math.tan(SMALLEST_ANGLE + 1e-7);
/** A new node stands no higher over a short side than this, where it sees the side under 30°. */
const OFF_CENTRE = 0.5 / Math.tan(Math.PI / 12);
/** New nodes keep this share of the shortest first side from all others, so their number is finite. */
const CLOSEST_SHARE = 2 ** -10;
const MOST_NODES_ADDED = 1_000_000;

class Refiner {
  private readonly queue: number[] = [];
  private readonly closest: number;
  private readonly acute = new Set<number>();
  /**
   * The nodes on the legs of a sharp corner that has cells, or a periodic twin, outside a leg as well. Those
   * cells need the leg split, and mending the thin cells that this makes within would go on for ever.
   */
  private readonly wedges = new Map<number, number>();

  constructor(private readonly mesh: Triangulation) {
    let shortest = Infinity;
    for (let side = 0; side < 3 * mesh.triangleCount; side++) {
      shortest = Math.min(shortest, mesh.squaredLength(side));
    }
    this.closest = CLOSEST_SHARE * Math.sqrt(shortest);
    const legs = mesh.segments.flatMap((segment) => [
      ...segment.start === 0 ? [{ segment, apex: segment.from }] : [],
      ...segment.end === 1 ? [{ segment, apex: segment.to }] : [],
    ]);
    for (const [apex, meeting] of Map.groupBy(legs, (leg) => leg.apex)) {
      meeting.forEach((a, i) =>
        meeting.slice(0, i).forEach((b) => this.noteCorner(apex, a.segment, b.segment))
      );
    }
  }

  private noteCorner(apex: number, first: Segment, second: Segment): void {
    const angle = this.angleAt(apex, first, second);
    if (angle < ACUTE) this.acute.add(apex);
    const twoSided = ({ edge, twin }: Segment): boolean =>
      twin >= 0 || this.mesh.outline.edges[edge].right !== VOID;
    if (angle >= SHARP || !twoSided(first) && !twoSided(second)) return;
    for (const node of [first.from, first.to, second.from, second.to]) this.wedges.set(node, apex);
  }

  private angleAt(apex: number, first: Segment, second: Segment): number {
    return angleBetween(this.directionFrom(first, apex), this.directionFrom(second, apex));
  }

  /** The apex of the wedge that all these nodes lie on, if there is one. */
  private wedgeOf(...nodes: number[]): number | undefined {
    const apex = this.wedges.get(nodes[0]);
    return nodes.every((node) => this.wedges.get(node) === apex) ? apex : undefined;
  }

  /** The tangent of a segment's curve, pointing away from its end `node`. */
  private directionFrom({ edge, from, start, end }: Segment, node: number): Point {
    const [x, y] = directionAt(this.mesh.outline.edges[edge].curve, node === from ? start : end);
    return node === from ? [x, y] : [-x, -y];
  }

  /** Whether the angle that faces `side` is a corner of the outline that no triangle could improve on. */
  private facesSharpCorner(side: number): boolean {
    const { segmentAt, segments, corners } = this.mesh;
    const apex = corners[previousSide(side)];
    const first = segmentAt[nextSide(side)];
    const second = segmentAt[previousSide(side)];
    if (this.wedgeOf(apex, corners[side], corners[nextSide(side)]) !== undefined) return true;
    return first >= 0 && second >= 0 && this.angleAt(apex, segments[first], segments[second]) < SHARP;
  }

  /** The side that faces the smallest angle of those that must be mended, or -1. */
  private worstSide(triangle: number): number {
    let worst = -1;
    let tallest = TALLEST;
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
      const height = this.mesh.centreHeight(side);
      if (height > tallest && !this.facesSharpCorner(side)) [worst, tallest] = [side, height];
    }
    return worst;
  }

  private splitParameter({ edge, from, to, start, end }: Segment): number {
    const { mesh, acute } = this;
    const { curve } = mesh.outline.edges[edge];
    if (curve.kind === "line" && acute.has(from) === acute.has(to)) return (start + end) / 2;
    const length = distance(mesh.point(from), mesh.point(to));
    // The power of two between a third and two thirds of the length.
    const radius = acute.has(from) === acute.has(to)
      ? length / 2
      : 2 ** Math.floor(Math.log2(length * 2 / 3));
    const [centre, near, far] = acute.has(to) ? [mesh.point(to), end, start] : [mesh.point(from), start, end];
    return bisect((t) => distance(centre, pointAt(curve, t)), radius, near, far);
  }

  /** The second half of the segment, or -1 if its curve is hidden at `t`, or too near another node. */
  private splitAt(segment: number, t: number): number {
    const { mesh } = this;
    const [x, y] = pointAt(mesh.outline.edges[mesh.segments[segment].edge].curve, t);
    if (!mesh.dig(x, y, mesh.sideOf[segment], true) || mesh.clearance(x, y) < this.closest) return -1;
    const wedge = this.wedgeOf(mesh.segments[segment].from, mesh.segments[segment].to);
    const second = mesh.fillSplit(segment, t, x, y);
    if (wedge !== undefined) this.wedges.set(mesh.segments[second].from, wedge);
    this.enqueueCavity();
    return second;
  }

  /** Splits a segment and its twin, or else the segment whose chord stands in the way. */
  private split(segment: number, detours = 3): boolean {
    const { mesh } = this;
    const { segments, outline } = mesh;
    const { edge, twin } = segments[segment];
    const t = this.splitParameter(segments[segment]);
    const point = pointAt(outline.edges[edge].curve, t);
    const second = this.splitAt(segment, t);
    if (second < 0) {
      const obstacle = mesh.obstacle(...point);
      return obstacle >= 0 && detours > 0 && this.split(obstacle, detours - 1);
    }
    if (twin < 0) return true;
    const twinSecond = this.splitAt(twin, oppositeParameter(outline.edges[segments[twin].edge].curve, point));
    if (twinSecond < 0) throw tooFine(point);
    segments[segment].twin = twinSecond;
    segments[twin].twin = second;
    return true;
  }

  private enqueueCavity(): void {
    for (const triangle of this.mesh.cavity) this.queue.push(triangle);
  }

  private mend(triangle: number): void {
    const { mesh } = this;
    const side = this.worstSide(triangle);
    if (side < 0) return;
    const [x, y] = mesh.pointAbove(side, Math.min(mesh.centreHeight(side), OFF_CENTRE));
    const sound = mesh.dig(x, y, side);
    const obstacle = mesh.obstacle(x, y);
    if (obstacle >= 0) {
      if (this.split(obstacle)) this.queue.push(triangle);
    } else if (sound && mesh.clearance(x, y) >= this.closest) {
      mesh.fill(x, y);
      this.enqueueCavity();
    }
  }

  isDone(): boolean {
    for (let triangle = 0; triangle < this.mesh.triangleCount; triangle++) {
      if (this.worstSide(triangle) >= 0) return false;
    }
    return true;
  }

  run(): void {
    const { mesh, queue } = this;
    const limit = mesh.nodeCount + MOST_NODES_ADDED;
    for (let triangle = 0; triangle < mesh.triangleCount; triangle++) queue.push(triangle);
    while (queue.length > 0) {
      // Short sides go first: the nodes that they call for mend many of the larger triangles as well.
      const round = [...new Set(queue.splice(0).filter((triangle) => this.worstSide(triangle) >= 0))]
        .map((triangle) => ({ triangle, size: mesh.squaredLength(this.worstSide(triangle)) }))
        .sort((a, b) => a.size - b.size);
      for (const { triangle } of round) {
        this.mend(triangle);
        if (mesh.nodeCount > limit) throw tooFine(mesh.point(mesh.nodeCount - 1));
      }
    }
  }
}

function tooFine(place: Point): InputError {
  return new InputError(
    `The part is too thin near ${formatPoint(place)} to be meshed with ${
      counted(MOST_NODES_ADDED, "more node")
    }. ` +
      "Look there for a sliver between two edges that were meant to coincide, and remove it.",
  );
}

/**
 * Adds nodes until no angle is under SMALLEST_ANGLE, except in corners of the outline that are sharper.
 * False if some triangle could not be mended.
 */
export function refineAngles(mesh: Triangulation): boolean {
  const refiner = new Refiner(mesh);
  refiner.run();
  return refiner.isDone();
}
