/** Divides an outline's true curves into the straight segments that either mesher starts from. */
import { InputError } from "../errors.ts";
import { type Point, pointAt } from "../geometry/curve.ts";
import { outlineArea } from "../geometry/measure.ts";
import type { Outline } from "../geometry/outline.ts";
import { counted, formatNumber } from "../wording.ts";
import { separateChords } from "./clearance.ts";
import { triangulateBoundary } from "./constrained.ts";
import { refineAngles } from "./quality.ts";
import type { SizeField } from "./size_field.ts";
import { spaceNodes } from "./spacing.ts";
import { periodicSpans, pointKey, shareCuts, type Span, wholeSpans } from "./spans.ts";
import type { Boundary, Segment } from "./triangulation.ts";

export interface MeshOptions {
  /** Edges are no shorter than this, unless the geometry needs it. */
  readonly min: number;
  /** No edge on the outline is longer than this, and edges far from small features are about as long. */
  readonly max: number;
  /** Put matching nodes on opposite sides of the bounding box. */
  readonly periodic?: boolean;
  /** Smaller sizes in some places. They also win over `min`. */
  readonly localSizes?: SizeField;
}

const MAX_CELLS = 20_000_000;

/** Numbers points in the order in which they are first met. */
function numbering<Key>(): { points: number[]; nodeOf: (key: Key, point: Point) => number } {
  const points: number[] = [];
  const nodes = new Map<Key, number>();
  const nodeOf = (key: Key, point: Point): number => {
    if (!nodes.has(key)) nodes.set(key, points.push(...point) / 2 - 1);
    return nodes.get(key)!;
  };
  return { points, nodeOf };
}

function joinSpans(outline: Outline, spans: readonly Span[]): Boundary {
  const { points, nodeOf } = numbering<string>();
  const segments: Segment[] = [];
  const firsts = new Map<Span, number>();
  for (const span of spans) {
    const { edge, range: [low, high], cuts } = span;
    const parameters = cuts.map((t) => t === 1 ? high : low + t * (high - low));
    const nodes = parameters.map((t) => pointAt(outline.edges[edge].curve, t)).map((p) =>
      nodeOf(pointKey(p), p)
    );
    firsts.set(span, segments.length);
    for (let i = 1; i < cuts.length; i++) {
      segments.push({
        edge,
        from: nodes[i - 1],
        to: nodes[i],
        start: parameters[i - 1],
        end: parameters[i],
        twin: -1,
      });
    }
  }
  for (const span of spans) {
    const last = span.cuts.length - 2;
    for (let i = 0; span.twin && i <= last; i++) {
      segments[firsts.get(span)! + i].twin = firsts.get(span.twin)! + last - i;
    }
  }
  return { outline, points: Float64Array.from(points), segments };
}

/** Segments that admit a mesh of well-shaped triangles without being divided any further. */
export function divideBoundary(outline: Outline, { min, max, periodic, localSizes }: MeshOptions): Boundary {
  if (!(max > 0 && min >= 0)) {
    throw new InputError(
      `The mesh sizes are ${min} to ${max}. The largest must be above 0, the smallest 0 or more.`,
    );
  }
  const cells = outlineArea(outline) / (Math.sqrt(3) / 4 * max * max);
  if (cells > MAX_CELLS) {
    throw new InputError(
      `A mesh size of ${formatNumber(max)} would give about ${
        formatNumber(cells, 2)
      } triangles, and the meshers ` +
        `make at most ${counted(MAX_CELLS, "triangle")}. Raise characteristic_length_max.`,
    );
  }
  const spans = periodic ? periodicSpans(outline) : wholeSpans(outline);
  spaceNodes(spans, Math.min(min, max), max, localSizes);
  separateChords(spans);
  shareCuts(spans);
  // The coarsest mesh with good angles finds every thin web and narrow corner. Only its boundary is kept.
  const trial = triangulateBoundary(joinSpans(outline, spans));
  refineAngles(trial);
  const { points, nodeOf } = numbering<number>();
  const segments = trial.segments.map((segment) => ({
    ...segment,
    from: nodeOf(segment.from, trial.point(segment.from)),
    to: nodeOf(segment.to, trial.point(segment.to)),
  }));
  return { outline, points: Float64Array.from(points), segments };
}
