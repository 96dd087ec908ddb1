/** Lays all loops and marks over each other, and finds the faces that each loop covers. */
import { InputError } from "../../../solver/errors.ts";
import { append, arrange, type TaggedCurve } from "../../../solver/geometry/arrangement.ts";
import type { Bounds } from "../../../solver/geometry/bounds.ts";
import type { Curve } from "../../../solver/geometry/curve.ts";
import { findFaces, OUTSIDE, sidesByVertex } from "../../../solver/geometry/faces.ts";
import { curveBounds } from "../../../solver/geometry/measure.ts";
import { formatNumber, formatPoint } from "../../../solver/wording.ts";
import type { DrawnLoop } from "./chain.ts";
import { MAX_OVERLAP, overlapError, refuseDeepNest } from "./depth.ts";
import type { Edge } from "./gaps.ts";
import { bears, listLabels, type Reading, reportSpecks, type Stroke } from "./stroke.ts";

/** A simple closed curve. Loops that were drawn more than once are one shape. */
export interface Shape extends Omit<DrawnLoop, "edges"> {
  /** Indices into the layout's edges. */
  readonly edges: readonly number[];
  readonly faces: readonly number[];
  readonly area: number;
}

export interface Layout {
  readonly curves: readonly Curve[];
  /** The strokes that run along each edge. */
  readonly strokes: readonly (readonly Stroke[])[];
  /** The face on the left of edge i is at 2 i, the one on its right at 2 i + 1. */
  readonly faceOf: Int32Array;
  /** Those named OUTER first, then the largest first. */
  readonly shapes: readonly Shape[];
  /** The shapes over each face, in the same order. */
  readonly covers: readonly (readonly Shape[])[];
}

interface Origin {
  readonly strokes: readonly Stroke[];
  readonly loop?: DrawnLoop;
}

export function shapeBounds({ edges }: Shape, { curves }: Layout): Bounds {
  return curveBounds(edges.map((i) => curves[i]));
}

/** A shape's label, size and place, for a message. */
export function describeShape(shape: Shape, layout: Layout): string {
  const [low, high] = shapeBounds(shape, layout);
  const size = high.map((x, axis) => formatNumber(x - low[axis])).join(" × ");
  return `${shape.label} (${size}, centred at ${formatPoint(high.map((x, axis) => (x + low[axis]) / 2), 4)})`;
}

function refuseSelfContact(loop: DrawnLoop, curves: readonly Curve[]): void {
  const vertices = [...sidesByVertex(curves)];
  const fault = vertices.find(([, sides]) => sides.length > 2) ??
    vertices.find(([, sides]) => sides.length < 2);
  if (!fault) return;
  throw new InputError(
    fault[1].length === 4
      ? `${loop.label} crosses itself, or touches itself, at ${
        formatPoint(fault[0])
      }. Check the order of its ` +
        "vertices, and redraw it as one simple loop."
      : `${loop.label} runs back over itself, or breaks off, at ${
        formatPoint(fault[0])
      }. Remove the spike, ` +
        "or give a slit some width.",
  );
}

/** One loop for each distinct set of edges, with the names of all that were drawn along it. */
function distinctLoops(
  pieces: readonly TaggedCurve<Origin>[],
  loops: readonly DrawnLoop[],
  reading: Reading,
): [DrawnLoop, number[]][] {
  const edgesOf = new Map<DrawnLoop, number[]>();
  pieces.forEach(({ tags }, i) => {
    for (const { loop } of tags) if (loop && edgesOf.get(loop)?.at(-1) !== i) append(edgesOf, loop, i);
  });
  const distinct = new Map<string, [DrawnLoop, number[]]>();
  const namesOf = new Map<string, Set<string>>();
  const specks: DrawnLoop[] = [];
  for (const loop of loops) {
    const edges = edgesOf.get(loop) ?? [];
    if (edges.length < 2) {
      specks.push(loop);
      continue;
    }
    const key = edges.join();
    const twin = distinct.get(key)?.[0];
    if (!twin) refuseSelfContact(loop, edges.map((i) => pieces[i].curve));
    else if (twin.role && loop.role && twin.role !== loop.role) {
      throw new InputError(
        `the hole coincides with the part's outline: ${listLabels([twin, loop])}. Remove one of them.`,
      );
    }
    const names = namesOf.get(key) ?? new Set();
    for (const name of loop.names) names.add(name);
    namesOf.set(key, names);
    distinct.set(key, [{ ...twin ?? loop, role: twin?.role ?? loop.role }, edges]);
  }
  reportSpecks(specks, reading);
  return [...distinct].map(([key, [loop, edges]]) => [{ ...loop, names: [...namesOf.get(key)!] }, edges]);
}

/** The loops over each face. Crossing an edge enters or leaves each loop that runs along it. */
function spreadCovers(faceOf: Int32Array, loops: readonly [DrawnLoop, number[]][]): Map<number, number[]> {
  const loopsAlong = new Map<number, number[]>();
  const sidesOf = new Map<number, number[]>();
  loops.forEach(([, edges], index) => edges.forEach((edge) => append(loopsAlong, edge, index)));
  faceOf.forEach((face, side) => append(sidesOf, face, side));
  const covers = new Map<number, number[]>([[OUTSIDE, []]]);
  for (const [face, cover] of covers) {
    for (const side of sidesOf.get(face) ?? []) {
      if (covers.has(faceOf[side ^ 1])) continue;
      const along = loopsAlong.get(side >> 1) ?? [];
      const beyond = [...cover.filter((i) => !along.includes(i)), ...along.filter((i) => !cover.includes(i))];
      if (beyond.length > MAX_OVERLAP) throw overlapError(loops[along[0]][0]);
      covers.set(faceOf[side ^ 1], beyond);
    }
  }
  return covers;
}

export function layOut(loops: readonly DrawnLoop[], marks: readonly Edge[], reading: Reading): Layout {
  refuseDeepNest(loops, reading.tolerance);
  const drawn: TaggedCurve<Origin>[] = marks.map(({ curve, tags }) => ({
    curve,
    tags: [{ strokes: tags }],
    rank: 3,
  }));
  for (const loop of loops) {
    const rank = loop.role === "outer" ? 0 : bears(loop, reading.inlays) ? 2 : 1;
    for (const { curve, tags } of loop.edges) drawn.push({ curve, tags: [{ strokes: tags, loop }], rank });
  }
  const pieces = arrange(drawn, reading.tolerance);
  const curves = pieces.map(({ curve }) => curve);
  const distinct = distinctLoops(pieces, loops, reading);
  const { faceOf, areas } = findFaces(curves, reading.tolerance);

  const facesOf = new Map<number, number[]>();
  for (const [face, cover] of spreadCovers(faceOf, distinct)) {
    for (const loop of cover) append(facesOf, loop, face);
  }
  const shapes = distinct.map(([loop, edges], index): Shape => {
    const faces = facesOf.get(index) ?? [];
    return { ...loop, edges, faces, area: faces.reduce((sum, face) => sum + areas[face], 0) };
  }).sort((a, b) => Number(b.role === "outer") - Number(a.role === "outer") || b.area - a.area);
  const covers = areas.map((): Shape[] => []);
  for (const shape of shapes) for (const face of shape.faces) covers[face].push(shape);
  return {
    curves,
    strokes: pieces.map(({ tags }) => tags.flatMap(({ strokes }) => strokes)),
    faceOf,
    shapes,
    covers,
  };
}
