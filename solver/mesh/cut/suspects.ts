/** A quick pass over a whole mesh, for the few elements that a region's border may pass through. */
import { extentOf } from "../../geometry/bounds.ts";
import type { Region } from "../../geometry/region.ts";
import { boundsOf, nodeCount } from "../mesh.ts";
import type { Border } from "./border.ts";
import type { Placement } from "./coverage.ts";
import type { Element, Layer } from "./editable.ts";
import { type Vector3, vectorAt } from "./vector.ts";

/** For each axis, a node has one bit for lying beyond each end of the box, and one for lying short of it. */
const [BELOW, ABOVE, OVER_LOW, UNDER_HIGH] = [1, 2, 4, 8];
const BITS_PER_AXIS = 4;
const EACH_AXIS = 0x111;
/** The estimate of the distance from a curved border can be this many times too large. */
const DISTANCE_ERROR = 1.5;
/** Along the longest side of the part. */
const BINS = 64;

function boxCodes(
  points: Float64Array,
  dimension: number,
  { low, high }: Region,
  slack: number,
): Uint16Array {
  const codes = new Uint16Array(points.length / dimension);
  for (let axis = 0; axis < dimension; axis++) {
    const [least, most] = [low[axis], high[axis]];
    if (least === -Infinity && most === Infinity) continue;
    for (let node = 0; node < codes.length; node++) {
      const x = points[dimension * node + axis];
      const ofLow = x < least - slack ? BELOW : x > least + slack ? OVER_LOW : 0;
      const ofHigh = x > most + slack ? ABOVE : x < most - slack ? UNDER_HIGH : 0;
      codes[node] |= (ofLow | ofHigh) << BITS_PER_AXIS * axis;
    }
  }
  return codes;
}

/** Whether nodes with all these bits among them lie on both sides of one side of the box. */
function straddles(code: number): boolean {
  return (code & code >> 2 & (BELOW | ABOVE) * EACH_AXIS) !== 0;
}

/** For each node once it is asked about: a hash of its sides of some borders, and its distance from the nearest. */
class Clearances {
  readonly sides: Int32Array;
  readonly distances: Float32Array;
  /** A distance takes a gradient, so far from the borders one serves all nodes in a bin of a grid. */
  readonly #binDistances: Float32Array;
  readonly #binWidth: number;
  readonly #corner: readonly number[];

  constructor(readonly placement: Placement, readonly borders: readonly Border[]) {
    const { original } = placement.mesh;
    const count = nodeCount(original);
    const bounds = boundsOf(original);
    this.#corner = bounds[0];
    this.#binWidth = extentOf(bounds) / (BINS - 1);
    this.#binDistances = new Float32Array(BINS ** original.dimension).fill(-1);
    this.sides = new Int32Array(count);
    this.distances = new Float32Array(count).fill(-1);
  }

  #measure(node: number): void {
    const { points, dimension } = this.placement.mesh.original;
    const point = vectorAt(points, dimension, node);
    let bin = 0;
    for (let i = 0; i < dimension; i++) {
      bin = BINS * bin + Math.floor((point[i] - this.#corner[i]) / this.#binWidth);
    }
    for (const { level } of this.borders) {
      this.sides[node] = Math.imul(this.sides[node], 31) + Number(level(point) > 0);
    }
    if (this.#binDistances[bin] < 0) this.#binDistances[bin] = this.#distanceFrom(point);
    // Two points of a bin are under two widths apart.
    const atLeast = this.#binDistances[bin] - 2 * this.#binWidth;
    this.distances[node] = atLeast > this.#binWidth ? atLeast : this.#distanceFrom(point);
  }

  #distanceFrom(point: Vector3): number {
    return this.borders.reduce((least, border) => Math.min(least, border.distanceFrom(point)), Infinity);
  }

  /** Whether a border passes between the vertices of a simplex, or within its size of them all. */
  isNear({ nodes, width, dimension: last }: Layer, simplex: number): boolean {
    const { points, dimension } = this.placement.mesh.original;
    const first = nodes[simplex * width];
    let squared = 0;
    let nearest = Infinity;
    for (let k = 0; k <= last; k++) {
      const node = nodes[simplex * width + k];
      if (this.distances[node] < 0) this.#measure(node);
      if (this.sides[node] !== this.sides[first]) return true;
      nearest = Math.min(nearest, this.distances[node]);
      let sum = 0;
      for (let i = 0; i < dimension; i++) {
        sum += (points[dimension * node + i] - points[dimension * first + i]) ** 2;
      }
      squared = Math.max(squared, sum);
    }
    return nearest <= DISTANCE_ERROR * Math.sqrt(squared);
  }
}

/** The elements of the original mesh that may be ragged, among the `zones` that count in each layer. */
export function findSuspects(placement: Placement, zones: ReadonlyMap<Layer, readonly boolean[]>): Element[] {
  const { mesh, region, slack, borders } = placement;
  const codes = boxCodes(mesh.original.points, mesh.original.dimension, region, slack);
  const ofWhere = borders.filter(({ plane }) => !plane);
  const clearances = ofWhere.length > 0 ? new Clearances(placement, ofWhere) : undefined;
  let anywhere = 0;
  for (let node = 0; node < codes.length; node++) anywhere |= codes[node];
  if (!clearances && !straddles(anywhere)) return [];
  const suspects: Element[] = [];
  for (const [layer, counts] of zones) {
    const { nodes, width } = layer;
    for (let simplex = 0; simplex < layer.zones.length; simplex++) {
      let some = 0;
      let all = -1;
      for (let k = simplex * width; k < (simplex + 1) * width; k++) {
        some |= codes[nodes[k]];
        all &= codes[nodes[k]];
      }
      if (all & (BELOW | ABOVE) * EACH_AXIS || !counts[layer.zones[simplex]]) continue;
      if (straddles(some) || clearances?.isNear(layer, simplex)) {
        suspects.push(mesh.element(layer, simplex));
      }
    }
  }
  return suspects;
}
