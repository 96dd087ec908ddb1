/** A cell's own stress at its nodes, from its Gauss points. */
import { inverse, times } from "../dense.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { nodeCoordinates } from "../mesh/shape.ts";
import { quadrature } from "./quadrature.ts";

/** The components of each of a cell's samples, for one cell after another. */
export interface CellSamples {
  /** The centre of a linear cell, or the `dimension + 1` Gauss points of a quadratic one. */
  readonly perCell: number;
  readonly components: number;
  readonly samples: Float64Array;
}

/** For each node of a cell, the weight of each sample. */
export function extrapolationWeights({ dimension, order }: Mesh): Float64Array {
  const nodes = nodeCoordinates(dimension, order);
  if (order === 1) return new Float64Array(nodes.length).fill(1);
  const fromSamples = inverse(quadrature(dimension, 2).points);
  return Float64Array.from(nodes.flatMap((coordinates) => times(fromSamples, coordinates)));
}

export class Extrapolation {
  readonly #stresses: CellSamples;
  readonly #weights: Float64Array;
  readonly #values: Float64Array;

  constructor(mesh: Mesh, stresses: CellSamples) {
    this.#stresses = stresses;
    this.#weights = extrapolationWeights(mesh);
    this.#values = new Float64Array(mesh.cells.width * stresses.components);
  }

  /** The components at each node of the cell in turn. The array is reused by the next call. */
  atNodesOf(cell: number): Float64Array {
    const { perCell, components, samples } = this.#stresses;
    const weights = this.#weights;
    const values = this.#values;
    const first = cell * perCell * components;
    for (let at = 0, weight = 0; at < values.length; weight += perCell) {
      for (let s = 0; s < components; s++, at++) {
        let sum = 0;
        for (let q = 0; q < perCell; q++) sum += weights[weight + q] * samples[first + q * components + s];
        values[at] = sum;
      }
    }
    return values;
  }
}
