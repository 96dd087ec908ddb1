/** A first model file for a part: one that solves as it is, and shows where everything goes. */
import type { Bounds } from "../../solver/geometry/bounds.ts";

export interface StarterPart {
  readonly bounds: Bounds;
  /** The element size, for a part that has no mesh of its own. */
  readonly size?: number;
  /** How far the clamp and the load must reach in from the ends to take in anything: 0 at a flat end. */
  readonly reach: readonly [number, number];
}

/** The share of the part's length that the clamp and the load each cover, unless the end is flat. */
const END_SHARE = 0.04;
const FLAT = 1e-7;
/** The load would bend a solid bar of the part's size to this stress: far from yield, even in thin webs. */
const BENDING_STRESS = 10;

export function starterModel({ bounds: [low, high], size, reach }: StarterPart): string {
  const [length, height, solidDepth] = high.map((x, axis) => x - low[axis]);
  const rounded = (value: number): number => Number(value.toPrecision(1));
  const depth = solidDepth ?? rounded(Math.min(length, height) / 10);
  const load = rounded(BENDING_STRESS * depth * height ** 2 / (6 * length));
  // Bounds are rounded inwards, to a hundredth or so of the length.
  const grid = 10 ** Math.floor(Math.log10(length / 100));
  const onGrid = (steps: number): number => Number((steps * grid).toPrecision(14));
  const [left, right] = reach.map((least) => Math.max(least, END_SHARE * length));
  const exact = (x: number): number => onGrid(Math.round(1e6 * x / grid) / 1e6);
  const clamp = reach[0] < FLAT * length ? exact(low[0]) : onGrid(Math.ceil((low[0] + left) / grid));
  const loaded = reach[1] < FLAT * length ? exact(high[0]) : onGrid(Math.floor((high[0] - right) / grid));
  const sizing = size === undefined ? "" : `\n    "characteristic_length_max": ${size},`;
  return `{
  "metadata": {${solidDepth ? "" : `\n    "part_thickness": ${depth},`}
    "material_elasticity": 210e3,
    "poisson_ratio": 0.3,
    "yield_strength": 235,${sizing}
    "element_order": 2,
    "units": { "length": "mm", "force": "N" }
  },
  "boundary_conditions": {
    "clamp": {
      "region": { "x_target_max": ${clamp} },
      "targets": { "ux": 0, "uy": 0${solidDepth ? ', "uz": 0' : ""} }
    },
    "load": {
      "region": { "x_target_min": ${loaded} },
      "targets": { "force": [0, ${-load}${solidDepth ? ", 0" : ""}] }
    }
  }
}
`;
}
