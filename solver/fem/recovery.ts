/**
 * Stresses at the nodes, by superconvergent patch recovery (Zienkiewicz and Zhu, 1992). Around each inner
 * vertex, a polynomial of the elements' order is fitted to the samples. Nodes on the boundary or on a border
 * between materials take the mean of the patches that reach them.
 */
import { cholesky, solveFactored } from "../dense.ts";
import { EDGES, type Mesh } from "../mesh/mesh.ts";
import { vertexCount } from "../mesh/order.ts";
import { boundaryMask } from "../mesh/pieces.ts";
import { cellsByNode } from "../mesh/topology.ts";
import { Extrapolation } from "./extrapolation.ts";
import type { RecoveryNodes } from "./recovery_nodes.ts";
import type { CellStresses } from "./stress.ts";

/** A least-squares polynomial around a centre. Its terms are 1, the offsets, and at order 2 their products. */
class Patch {
  readonly #size: number;
  readonly #dimension: number;
  readonly #components: number;
  readonly #terms: Float64Array;
  readonly #normal: Float64Array;
  readonly #coefficients: Float64Array;
  readonly #centre = new Float64Array(3);

  constructor({ dimension, cells }: Mesh, components: number) {
    this.#size = cells.width;
    this.#dimension = dimension;
    this.#components = components;
    this.#terms = new Float64Array(cells.width).fill(1);
    this.#normal = new Float64Array(cells.width ** 2);
    this.#coefficients = new Float64Array(cells.width * components);
  }

  #termsAt(points: Float64Array, index: number): Float64Array {
    const d = this.#dimension;
    const terms = this.#terms;
    for (let i = 0; i < d; i++) terms[1 + i] = points[index * d + i] - this.#centre[i];
    for (let i = 1, t = d + 1; t < terms.length; i++) {
      for (let j = 1; j <= i; j++) terms[t++] = terms[i] * terms[j];
    }
    return terms;
  }

  /** Fits the samples of `cells[from … to)`. False if they do not pin the polynomial down. */
  fit(
    points: Float64Array,
    vertex: number,
    cells: Int32Array,
    from: number,
    to: number,
    stresses: CellStresses,
  ): boolean {
    const size = this.#size;
    const components = this.#components;
    const normal = this.#normal;
    const c = this.#coefficients;
    const { perCell, samples, places } = stresses;
    for (let i = 0; i < this.#dimension; i++) this.#centre[i] = points[vertex * this.#dimension + i];
    for (let i = 0; i < normal.length; i++) normal[i] = 0;
    for (let i = 0; i < c.length; i++) c[i] = 0;
    for (let k = from; k < to; k++) {
      for (let sample = cells[k] * perCell, last = sample + perCell; sample < last; sample++) {
        const terms = this.#termsAt(places, sample);
        for (let i = 0; i < size; i++) {
          const term = terms[i];
          for (let j = 0; j <= i; j++) normal[i * size + j] += term * terms[j];
          for (let s = 0; s < components; s++) {
            c[i * components + s] += term * samples[sample * components + s];
          }
        }
      }
    }
    if (cholesky(normal, size, 1e-6) > 0) return false;
    solveFactored(normal, size, c, components);
    return true;
  }

  /** Writes the polynomial's value at a node into `out`. */
  valueAt(points: Float64Array, node: number, out: Float64Array): void {
    const terms = this.#termsAt(points, node);
    const components = this.#components;
    for (let s = 0; s < components; s++) {
      let sum = 0;
      for (let i = 0; i < terms.length; i++) sum += terms[i] * this.#coefficients[i * components + s];
      out[s] = sum;
    }
  }
}

/** Each component of the stress, at every recovery node. */
export function recover(mesh: Mesh, stresses: CellStresses, recoveryNodes: RecoveryNodes): Float64Array[] {
  const { points, dimension: d, cells: { nodes, width } } = mesh;
  const { starts, items } = cellsByNode(mesh);
  const { components } = stresses;
  const sums = Array.from({ length: components }, () => new Float64Array(recoveryNodes.count));
  const counts = new Int32Array(recoveryNodes.count);
  const value = new Float64Array(components);
  const patch = new Patch(mesh, components);
  const add = (node: number): void => {
    for (let s = 0; s < components; s++) sums[s][node] += value[s];
    counts[node]++;
  };
  const border = boundaryMask(mesh);
  const edges = Int32Array.from(EDGES[d].flat());
  for (const node of recoveryNodes.extraNodes) border[node] = 1;

  for (let vertex = 0, vertices = vertexCount(mesh); vertex < vertices; vertex++) {
    if (border[vertex] || !patch.fit(points, vertex, items, starts[vertex], starts[vertex + 1], stresses)) {
      continue;
    }
    patch.valueAt(points, vertex, value);
    add(vertex);
    for (let k = starts[vertex]; k < starts[vertex + 1]; k++) {
      for (let a = 0, first = items[k] * width; a < width; a++) {
        const node = nodes[first + a];
        const e = 2 * (a - d - 1);
        // An inner mid-side node belongs to the patches of its two ends, unless neither has one.
        const p = e < 0 ? node : nodes[first + edges[e]];
        const q = e < 0 ? node : nodes[first + edges[e + 1]];
        if (!(border[p] && border[q]) && (e < 0 || p !== vertex && q !== vertex)) continue;
        patch.valueAt(points, node, value);
        add(recoveryNodes.index[first + a]);
      }
    }
  }

  // Where the part is one cell thick no patch reaches, and the cells' own stresses are averaged.
  const reached = Uint8Array.from(counts, Math.sign);
  const extrapolation = new Extrapolation(mesh, stresses);
  for (let i = 0; i < nodes.length; i++) {
    if (reached[recoveryNodes.index[i]]) continue;
    const first = i % width * components;
    value.set(extrapolation.atNodesOf(Math.floor(i / width)).subarray(first, first + components));
    add(recoveryNodes.index[i]);
  }
  for (const component of sums) {
    for (let node = 0; node < recoveryNodes.count; node++) component[node] /= counts[node];
  }
  return sums;
}
