/** A mesh as the regions of a model see it. */
import type { Bounds } from "../../geometry/bounds.ts";
import type { Log } from "../../log.ts";
import { formatNumber } from "../../wording.ts";
import { boundsOf, type Mesh } from "../mesh.ts";

export interface Scene {
  readonly mesh: Mesh;
  readonly log: Log;
  /** Added to the message about something that misses the part. */
  readonly coordinateHint?: string;
  /** Sides that a contact has opened. They are no part of the boundary. */
  readonly crackSides?: ReadonlySet<number>;
}

/** Such as "x = 0 to 200, y = -100 to 0". */
export function describeBounds([low, high]: Bounds): string {
  const noise = 1e-12 * Math.max(...[...low, ...high].map(Math.abs));
  const round = (x: number): string => formatNumber(Math.abs(x) < noise ? 0 : x, 7);
  return low.map((x, axis) => `${"xyz"[axis]} = ${round(x)} to ${round(high[axis])}`).join(", ");
}

/** Says where the part is, for a message about something that missed it. */
export function whereThePartIs({ mesh, coordinateHint }: Scene): string {
  return [`The part spans ${describeBounds(boundsOf(mesh))}.`, coordinateHint].filter(Boolean).join(" ");
}
