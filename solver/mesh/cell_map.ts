/** The map from the reference simplex onto one cell at a time. It allocates nothing once it is built. */
import { EDGES, type Mesh } from "./mesh.ts";
import { nodeCoordinates, shapeGradients, shapeValues } from "./shape.ts";

/** A bulge under this share of its edge is round-off. */
export const STRAIGHT_EDGE = 1e-10;

/** The shape functions and their gradients at one place of the reference simplex. */
export interface ReferencePoint {
  readonly values: Float64Array;
  readonly gradients: Float64Array;
}

export function referencePoint(order: number, at: readonly number[]): ReferencePoint {
  return {
    values: new Float64Array(shapeValues(order, at)),
    gradients: new Float64Array(shapeGradients(order, at)),
  };
}

const halfways: ReferencePoint[][][] = [];

/** The point halfway between nodes a and b of a quadratic cell, at [a][b]. */
export function halfwayPoints(dimension: number): readonly (readonly ReferencePoint[])[] {
  const places = nodeCoordinates(dimension, 2);
  return halfways[dimension] ??= places.map((a) =>
    places.map((b) => referencePoint(2, a.map((x, k) => (x + b[k]) / 2)))
  );
}

export class CellMap {
  /** The cell's node coordinates, relative to its first vertex, so that a far-off part loses no digits. */
  readonly local: Float64Array;
  /** Whether any mid-side node is off the middle of its edge. */
  curved = false;
  /** ∂ξₖ/∂xᵢ at [k · dimension + i]. */
  readonly inverse = new Float64Array(9);
  /** The area or volume that the cell would have, were the map everywhere as it is at the last reference point. */
  measure = 0;
  /** Where `place` was last asked for; always three coordinates. */
  readonly point = new Float64Array(3);
  readonly #origin = new Float64Array(3);
  readonly #jacobian = new Float64Array(9);
  readonly #mesh: Mesh;
  readonly #edges: Int32Array;

  constructor(mesh: Mesh) {
    this.#mesh = mesh;
    this.local = new Float64Array(mesh.cells.width * mesh.dimension);
    this.#edges = Int32Array.from(mesh.order === 2 ? EDGES[mesh.dimension].flat() : []);
  }

  /** Takes up a cell, and sets `inverse` and `measure` to those of its straight simplex. */
  enter(cell: number): void {
    const { points, dimension: d, cells: { nodes, width } } = this.#mesh;
    const { local } = this;
    const edges = this.#edges;
    for (let i = 0; i < d; i++) {
      const origin = this.#origin[i] = points[d * nodes[cell * width] + i];
      for (let a = 1; a < width; a++) local[a * d + i] = points[d * nodes[cell * width + a] + i] - origin;
    }
    this.curved = false;
    for (let e = 0; e < edges.length && !this.curved; e += 2) {
      let off = 0;
      let length = 0;
      for (let i = 0; i < d; i++) {
        const a = local[edges[e] * d + i];
        const b = local[edges[e + 1] * d + i];
        off += Math.abs(a + b - 2 * local[(d + 1 + e / 2) * d + i]);
        length += Math.abs(a - b);
      }
      this.curved = off > STRAIGHT_EDGE * length;
    }
    this.#invert(local, d);
  }

  /**
   * Of the cell that was just entered: a bound on how far its map's gradient is from the straight simplex's, relative to
   * that. The shape function 4 λₐ λ_b of an edge's bulge is no steeper than four times the steeper of λₐ and λ_b.
   */
  distortion(): number {
    const d = this.#mesh.dimension;
    const { local, inverse } = this;
    const edges = this.#edges;
    const squaredSlopes = this.#jacobian.fill(0);
    for (let i = 0; i < d; i++) {
      let ofFirst = 0;
      for (let k = 0; k < d; k++) {
        ofFirst += inverse[k * d + i];
        squaredSlopes[k + 1] += inverse[k * d + i] ** 2;
      }
      squaredSlopes[0] += ofFirst ** 2;
    }
    let bound = 0;
    for (let e = 0; e < edges.length; e += 2) {
      const a = edges[e];
      const b = edges[e + 1];
      let squaredBulge = 0;
      for (let i = 0; i < d; i++) {
        squaredBulge += (local[(d + 1 + e / 2) * d + i] - (local[a * d + i] + local[b * d + i]) / 2) ** 2;
      }
      bound += 4 * Math.sqrt(squaredBulge * Math.max(squaredSlopes[a], squaredSlopes[b]));
    }
    return bound;
  }

  /** Sets `inverse` and `measure` to their values at a reference point. */
  visit({ gradients }: ReferencePoint): void {
    if (!this.curved) return;
    const { dimension: d, cells: { width } } = this.#mesh;
    const { local } = this;
    const jacobian = this.#jacobian;
    for (let k = 0; k < d; k++) {
      for (let i = 0; i < d; i++) {
        let sum = 0;
        for (let a = 1; a < width; a++) sum += gradients[a * d + k] * local[a * d + i];
        jacobian[k * d + i] = sum;
      }
    }
    this.#invert(jacobian, 0);
  }

  place({ values }: ReferencePoint): Float64Array {
    const d = this.#mesh.dimension;
    for (let i = 0; i < d; i++) {
      let sum = 0;
      for (let a = 1; a < values.length; a++) sum += values[a] * this.local[a * d + i];
      this.point[i] = this.#origin[i] + sum;
    }
    return this.point;
  }

  /** `m` holds the tangents ∂x/∂ξₖ one after another, from `at` on. */
  #invert(m: Float64Array, at: number): void {
    const { inverse } = this;
    if (this.#mesh.dimension === 2) {
      const determinant = m[at] * m[at + 3] - m[at + 1] * m[at + 2];
      const scale = 1 / determinant;
      inverse[0] = scale * m[at + 3];
      inverse[1] = -scale * m[at + 2];
      inverse[2] = -scale * m[at + 1];
      inverse[3] = scale * m[at];
      this.measure = determinant / 2;
      return;
    }
    const ux = m[at];
    const uy = m[at + 1];
    const uz = m[at + 2];
    const vx = m[at + 3];
    const vy = m[at + 4];
    const vz = m[at + 5];
    const wx = m[at + 6];
    const wy = m[at + 7];
    const wz = m[at + 8];
    const determinant = ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx);
    inverse[0] = (vy * wz - vz * wy) / determinant;
    inverse[1] = (vz * wx - vx * wz) / determinant;
    inverse[2] = (vx * wy - vy * wx) / determinant;
    inverse[3] = (wy * uz - wz * uy) / determinant;
    inverse[4] = (wz * ux - wx * uz) / determinant;
    inverse[5] = (wx * uy - wy * ux) / determinant;
    inverse[6] = (uy * vz - uz * vy) / determinant;
    inverse[7] = (uz * vx - ux * vz) / determinant;
    inverse[8] = (ux * vy - uy * vx) / determinant;
    this.measure = determinant / 6;
  }
}
