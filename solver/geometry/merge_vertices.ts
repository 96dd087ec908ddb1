/** Thins out the vertices of polygons that are finer than the mesh is meant to be, but keeps their corners. */
import { line } from "./affine.ts";
import { extentOf } from "./bounds.ts";
import type { Point } from "./curve.ts";
import { connectedSets, sidesByVertex } from "./faces.ts";
import { distanceToSegment, flatten } from "./flatten.ts";
import { curveBounds, enclosedArea } from "./measure.ts";
import { type Outline, type OutlineEdge, VOID } from "./outline.ts";
import { boxOf, distance, indexBoxes, projection } from "./proximity.ts";

/** A vertex is no corner if the outline bends by under 15° there: sin 7.5° of the shorter edge. */
const BEND = 0.13;
/** Nor is one that stands out by less than this share of the merge length, and of its shape's size. */
const JITTER = { ofLength: 0.05, ofShape: 0.01 };

interface MergedEdge {
  readonly edge: OutlineEdge;
  /** The vertices that it has replaced. */
  readonly dropped: readonly Point[];
  readonly jitter: number;
}

/** The two spans at a vertex as one, with how far it strays from them, if the vertex may go. */
function join(
  first: MergedEdge,
  second: MergedEdge,
  vertex: Point,
  length: number,
): { span: MergedEdge; stray: number } | undefined {
  const a = first.edge;
  const b = second.edge;
  if (a.curve.kind !== "line" || b.curve.kind !== "line") return undefined;
  if (a.names.length !== b.names.length || a.names.some((name) => !b.names.includes(name))) return undefined;
  const far = ({ curve }: OutlineEdge): Point => curve.from === vertex ? curve.to : curve.from;
  const shorter = Math.min(distance(far(a), vertex), distance(far(b), vertex));
  if (shorter >= length || far(a) === far(b)) return undefined;
  const curve = a.curve.to === vertex ? line(far(a), far(b)) : line(far(b), far(a));
  const dropped = [...first.dropped, vertex, ...second.dropped];
  const stray = dropped.reduce((most, p) => Math.max(most, distanceToSegment(p, curve.from, curve.to)), 0);
  if (stray > Math.max(BEND * shorter, first.jitter)) return undefined;
  return { span: { edge: { ...a, curve }, dropped, jitter: first.jitter }, stray };
}

/** The outline without the vertices that are within `length` of a neighbour and are not corners. */
export function mergeVertices(outline: Outline, length: number, tolerance: number): Outline {
  const curves = outline.edges.map(({ curve }) => curve);
  const points = [...new Set(curves.flatMap((curve) => flatten(curve, Math.max(tolerance, length / 1000))))];
  const search = indexBoxes(points.map((p) => boxOf([p])));
  // A new edge can only cross another if some point of that one lies in the sliver that it cuts off.
  const isClear = ({ edge: { curve: { from, to } }, dropped }: MergedEdge, stray: number): boolean => {
    const reach = stray + tolerance;
    const replaced = new Set([from, to, ...dropped]);
    return search(boxOf([from, to], reach)).every((i) => {
      const p = points[i];
      const along = projection(p, from, to);
      return replaced.has(p) || along <= 0 || along >= 1 || distanceToSegment(p, from, to) > reach;
    });
  };

  let spans = connectedSets(curves).flatMap((members) => {
    const size = extentOf(curveBounds(members.map((i) => curves[i])));
    // The narrow end of a long strip is no jitter, however short, so a loop is sized as 4 area / perimeter.
    const rim = members.filter((i) => outline.edges[i].right === VOID).map((i) => curves[i]);
    const perimeter = rim.reduce((sum, { from, to }) => sum + distance(from, to), 0);
    const width = rim.length ? 4 * Math.abs(enclosedArea(rim)) / perimeter : size;
    const jitter = Math.min(JITTER.ofLength * length, JITTER.ofShape * width);
    return members.map((i): MergedEdge => ({ edge: outline.edges[i], dropped: [], jitter }));
  });
  for (;;) {
    const candidates = [...sidesByVertex(spans.map(({ edge }) => edge.curve))].flatMap(([vertex, sides]) => {
      const pair = sides.map((side) => spans[side >> 1]);
      const joined = pair.length === 2 && join(pair[0], pair[1], vertex, length);
      return joined ? { pair, ...joined } : [];
    }).sort((a, b) => a.stray - b.stray);
    const replaced = new Map<MergedEdge, MergedEdge[]>();
    for (const { pair, span, stray } of candidates) {
      if (pair.some((old) => replaced.has(old)) || !isClear(span, stray)) continue;
      replaced.set(pair[0], [span]).set(pair[1], []);
    }
    if (replaced.size === 0) return { ...outline, edges: spans.map(({ edge }) => edge) };
    spans = spans.flatMap((span) => replaced.get(span) ?? span);
  }
}
