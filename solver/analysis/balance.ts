/** The last check on a frame: what goes into the part must come out. */
import type { Log } from "../log.ts";
import { formatPercent } from "../wording.ts";
import type { Frame } from "./result.ts";

/** A total that is off by more than this share of what makes it up is no round-off. */
const UNBALANCED = 1e-4;

export function warnIfUnbalanced({ balance, isNought }: Frame, log: Log): void {
  if (isNought) return;
  for (const { key, values, scale } of balance) {
    const share = Math.hypot(...values) / scale;
    if (!(share > UNBALANCED)) continue;
    return log.warn(
      `The reactions do not balance the loads: the ${key} is off by ${
        formatPercent(share)
      }, so the result may be as well. ` +
        "Lower --tolerance, and look for a stiffness or a conductance that is far out of scale with the rest.",
    );
  }
}
