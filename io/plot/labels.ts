/** Places labels near what they name: never on each other, and off the part where there is room. */
import type { Point } from "../../solver/geometry/curve.ts";
import type { Raster } from "./raster.ts";
import { circle, haloPath, layer, polyline, px, shorten, type Size, text, textWidth } from "./svg.ts";

/** A machine without Helvetica or Arial mostly takes DejaVu Sans, and a label must fit its box there too. */
const WIDER_FONT = 1.06;

/** The side of a square of the grid on which the page's use is kept, in pixels. */
const SQUARE = 4;
const HEIGHT = 17;
const WIDEST = 260;
const DIRECTIONS = 16;
/** The lengths of leader line that are tried, in pixels. */
const REACHES = [12, 22, 34, 48, 66, 90, 120, 160];

/** What it costs to cover a whole label's area of each thing, as pixels of leader line. */
export const COST = { part: 220, line: 300, symbol: 1800, label: Infinity };

interface Spot {
  readonly anchor: Point;
  /** Where the leader meets the label. */
  readonly end: Point;
  readonly left: number;
  readonly top: number;
}

function between(from: Point, to: Point, t: number): Point {
  return [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
}

export class Labels {
  readonly #size: Size;
  readonly #columns: number;
  readonly #costs: Float32Array;
  #leaders = "";
  #boxes = "";

  constructor(size: Size, part?: Raster) {
    this.#size = size;
    this.#columns = Math.ceil(size.width / SQUARE) + 1;
    this.#costs = new Float32Array(this.#columns * (Math.ceil(size.height / SQUARE) + 1));
    for (let i = 0; part && i < this.#costs.length; i++) {
      const x = SQUARE * (i % this.#columns + 0.5);
      const y = SQUARE * (Math.floor(i / this.#columns) + 0.5);
      if (part.indexAt(x, y) > 0) this.#costs[i] = COST.part;
    }
  }

  #squareAt([x, y]: Point): number {
    return Math.floor(y / SQUARE) * this.#columns + Math.floor(x / SQUARE);
  }

  #forSquares(left: number, top: number, width: number, height: number, visit: (at: number) => void): void {
    const right = Math.min(this.#size.width, left + width);
    const bottom = Math.min(this.#size.height, top + height);
    for (let row = Math.max(0, Math.floor(top / SQUARE)); row * SQUARE <= bottom; row++) {
      for (let column = Math.max(0, Math.floor(left / SQUARE)); column * SQUARE <= right; column++) {
        visit(row * this.#columns + column);
      }
    }
  }

  /** Keeps labels away from what lies within `radius` of a segment. */
  avoid([x0, y0]: Point, [x1, y1]: Point, radius: number, cost: number): void {
    const steps = Math.ceil(Math.hypot(x1 - x0, y1 - y0) / SQUARE) || 1;
    const raise = (at: number): number => this.#costs[at] = Math.max(this.#costs[at], cost);
    for (let step = 0; step <= steps; step++) {
      const x = x0 + (x1 - x0) * step / steps;
      const y = y0 + (y1 - y0) * step / steps;
      this.#forSquares(x - radius, y - radius, 2 * radius, 2 * radius, raise);
    }
  }

  #costOf({ anchor, end, left, top }: Spot, width: number, reach: number): number {
    if (left < 3 || top < 3 || left + width > this.#size.width - 3 || top + HEIGHT > this.#size.height - 3) {
      return Infinity;
    }
    let covered = 0;
    let squares = 0;
    let crossed = 0;
    this.#forSquares(left, top, width, HEIGHT, (at) => {
      covered += this.#costs[at];
      squares++;
    });
    for (let along = 2 * SQUARE; along < reach; along += SQUARE) {
      // A leader may pass beneath another label if it must.
      crossed += Math.min(4 * COST.symbol, this.#costs[this.#squareAt(between(anchor, end, along / reach))]);
    }
    return reach + covered / squares + crossed / 150;
  }

  #bestSpot(anchors: readonly Point[], width: number): Spot | undefined {
    let best: Spot | undefined;
    let least = Infinity;
    for (const reach of REACHES) {
      if (reach >= least) break;
      anchors.forEach((anchor, rank) => {
        for (let k = 0; k < DIRECTIONS; k++) {
          const dx = Math.cos(2 * Math.PI * k / DIRECTIONS);
          const dy = -Math.sin(2 * Math.PI * k / DIRECTIONS);
          const end: Point = [anchor[0] + reach * dx, anchor[1] + reach * dy];
          // The label lies beyond the leader's end, touching it with a side or a corner.
          const beyond = (part: number): number => (Math.max(-1, Math.min(1, 2 * part)) - 1) / 2;
          const spot = { anchor, end, left: end[0] + width * beyond(dx), top: end[1] + HEIGHT * beyond(dy) };
          const cost = this.#costOf(spot, width, reach) + rank;
          if (cost < least) [best, least] = [spot, cost];
        }
      });
    }
    return best;
  }

  /**
   * Labels whichever of `anchors` has most room, preferring the earlier. False if none has any.
   * The leader stops `clearance` short of its anchor, or ends there in a dot.
   */
  place(content: string, anchors: readonly Point[], colour: string, clearance: number | "dot" = 0): boolean {
    const shown = shorten(content, WIDEST);
    const width = WIDER_FONT * textWidth(shown) + 8;
    const spot = this.#bestSpot(anchors, width);
    if (!spot) return false;
    const { anchor, end, left, top } = spot;
    this.#forSquares(left, top, width, HEIGHT, (at) => this.#costs[at] = COST.label);
    this.avoid(anchor, end, 1, COST.symbol);
    const t = clearance === "dot" ? 0 : clearance / Math.hypot(end[0] - anchor[0], end[1] - anchor[1]);
    const leader = polyline([between(anchor, end, t), end]) +
      (clearance === "dot" ? circle(anchor, 1.8) : "");
    this.#leaders += haloPath(leader, { colour, width: 0.8, fill: colour });
    this.#boxes += `<rect x="${px(left)}" y="${px(top)}" width="${px(width)}" height="${HEIGHT}" rx="3" ` +
      `fill="#fff" fill-opacity="0.92" stroke="${colour}" stroke-width="0.6"/>` +
      text(left + width / 2, top + HEIGHT / 2, shown, { anchor: "middle", colour });
    return true;
  }

  /** `symbols` go over the leaders, whose halos would erase them, and under the labels themselves. */
  draw(symbols = ""): string {
    return layer("leaders", this.#leaders) + symbols + layer("labels", this.#boxes);
  }
}
