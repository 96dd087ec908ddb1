/** The limit on shapes that lie one inside another. */
import { InputError } from "../../../solver/errors.ts";
import type { Point } from "../../../solver/geometry/curve.ts";
import { flatten } from "../../../solver/geometry/flatten.ts";
import { curveBounds } from "../../../solver/geometry/measure.ts";
import { type Box, indexBoxes } from "../../../solver/geometry/proximity.ts";
import type { DrawnLoop } from "./chain.ts";

export const MAX_OVERLAP = 64;
const MAX_PROBES = 4;

export function overlapError({ label }: DrawnLoop): InputError {
  return new InputError(
    `more than ${MAX_OVERLAP} shapes lie one inside another, down to ${label}. Delete what is not an edge of ` +
      "the part.",
  );
}

function surrounds({ edges }: DrawnLoop, [x, y]: Point, tolerance: number): boolean {
  let inside = false;
  for (const { curve } of edges) {
    flatten(curve, tolerance).reduce((a, b) => {
      if (a[1] > y !== b[1] > y && a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) < x) inside = !inside;
      return b;
    });
  }
  return inside;
}

/** Refuses a deep nest by probing a few points, before its loops are compared pair by pair. */
export function refuseDeepNest(loops: readonly DrawnLoop[], tolerance: number): void {
  if (loops.length <= MAX_OVERLAP) return;
  const boxes = loops.map(({ edges }): Box => {
    const [low, high] = curveBounds(edges.map(({ curve }) => curve));
    return [low[0], low[1], high[0], high[1]];
  });
  const search = indexBoxes(boxes);
  const width = (i: number): number => boxes[i][2] - boxes[i][0];
  let probes = 0;
  for (const i of boxes.map((_, i) => i).sort((a, b) => width(a) - width(b))) {
    // Off the centre, where no vertex of a symmetric shape is level with it.
    const [left, bottom, right, top] = boxes[i];
    const x = (left + right) / 2;
    const y = bottom + 0.4871 * (top - bottom);
    const over = search([x, y, x, y]);
    if (over.length <= MAX_OVERLAP) continue;
    // Loops of about one width may be one shape drawn twice.
    let depth = 0;
    let last = -Infinity;
    for (const j of over.sort((a, b) => width(a) - width(b))) {
      if (width(j) - last <= 4 * tolerance || !surrounds(loops[j], [x, y], tolerance)) continue;
      last = width(j);
      if (++depth > MAX_OVERLAP) throw overlapError(loops[i]);
    }
    if (++probes === MAX_PROBES) return;
  }
}
