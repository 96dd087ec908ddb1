/** The map from the reference simplex onto one cell at a time. It allocates nothing once it is built. */
import { EDGES, type Mesh } from "./mesh.ts";
import { shapeGradients, shapeValues } from "./shape.ts";

/** The shape functions and their gradients at one place of the reference simplex. */
export interface ReferencePoint {
  readonly values: Float64Array;
  readonly gradients: Float64Array;
}

export function referencePoint(order: number, at: readonly number[]): ReferencePoint {
  return {
    values: Float64Array.from(shapeValues(order, at)),
    gradients: Float64Array.from(shapeGradients(order, at)),
  };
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
      this.curved = off > 1e-10 * length;
    }
    this.#invert(local, d);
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
    for (let k = 0; k < 3; k++) {
      const u = at + (k + 1) % 3 * 3;
      const v = at + (k + 2) % 3 * 3;
      inverse[3 * k] = m[u + 1] * m[v + 2] - m[u + 2] * m[v + 1];
      inverse[3 * k + 1] = m[u + 2] * m[v] - m[u] * m[v + 2];
      inverse[3 * k + 2] = m[u] * m[v + 1] - m[u + 1] * m[v];
    }
    const determinant = m[at] * inverse[0] + m[at + 1] * inverse[1] + m[at + 2] * inverse[2];
    for (let i = 0; i < 9; i++) inverse[i] /= determinant;
    this.measure = determinant / 6;
  }
}
