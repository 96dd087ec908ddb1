/** Fields and matrices in the forms that MeshFEM writes them. */
import { type Body, moduliOf } from "../../solver/fem/body.ts";
import { extrapolation } from "../../solver/fem/recovery.ts";
import type { CellStresses } from "../../solver/fem/stress.ts";
import type { BlockMatrix } from "../../solver/host/block_matrix.ts";
import { inverse, type Matrix, times } from "../../solver/linear/dense.ts";
import { cellCount, type Mesh, nodeCount } from "../../solver/mesh/mesh.ts";
import { lowerOrder } from "../../solver/mesh/order.ts";
import { axesOfTensor } from "../../solver/physics/tensor.ts";
import type { Field } from "../mesh/field.ts";
import { mshChunks } from "../mesh/write_msh.ts";

/** Collects fields for a .msh, which has only the vertices unless `fullDegree` is asked for. */
export class MeshFemOutput {
  readonly #body: Body;
  readonly #mesh: Mesh;
  readonly #fields: Field[] = [];

  constructor(body: Body, fullDegree: boolean) {
    this.#body = body;
    this.#mesh = fullDegree ? body.mesh : lowerOrder(body.mesh);
  }

  addVectors(name: string, vectors: Float64Array): void {
    const d = this.#mesh.dimension;
    const values = Float64Array.from(
      { length: 3 * nodeCount(this.#mesh) },
      (_, i) => i % 3 < d ? vectors[Math.floor(i / 3) * d + i % 3] : 0,
    );
    this.#fields.push({ name, on: "node", components: 3, values });
  }

  /** The stress, or the strain that causes it: each cell's mean, or on a quadratic mesh its value at each node. */
  addTensors(name: string, { means, samples, perCell }: CellStresses, kind: "stress" | "strain"): void {
    const mesh = this.#mesh,
      { materials } = this.#body,
      axes = axesOfTensor(mesh.dimension),
      size = axes.length;
    const places = mesh.order === 2 ? mesh.cells.width : 1,
      weights = extrapolation(mesh),
      compliances: Matrix[] = [];
    const values = new Float64Array(9 * places * cellCount(mesh));
    for (let at = 0; at < values.length / 9; at++) {
      const cell = Math.floor(at / places), material = materials[cell];
      const stress = axes.map((_, s) => {
        let sum = places === 1 ? means[cell * size + s] : 0;
        for (let q = 0; places > 1 && q < perCell; q++) {
          sum += weights[at % places * perCell + q] * samples[(cell * perCell + q) * size + s];
        }
        return sum;
      });
      const own = kind === "stress" ? stress : times(
        compliances[material] ??= inverse(
          moduliOf(this.#body, material),
        ),
        stress,
      );
      axes.forEach(([i, j], s) =>
        values[9 * at + 3 * i + j] = values[9 * at + 3 * j + i] = kind === "strain" && i !== j
          ? own[s] / 2
          : own[s]
      );
    }
    this.#fields.push({ name, on: places > 1 ? "cell-node" : "cell", components: 9, values });
  }

  chunks(): Iterable<Uint8Array> {
    return mshChunks(this.#mesh, this.#fields, { tags: false });
  }
}

/** The upper triangle's entries: their count, rows and columns as 64-bit integers, then their values. */
export function matrixDump({ rows, height: n, starts, indices, values }: BlockMatrix): Uint8Array[] {
  const entries: number[][] = [[], [], []];
  for (let row = 0; row < rows; row++) {
    for (let e = starts[row] * n * n; e < starts[row + 1] * n * n; e++) {
      const i = row * n + e % n, j = indices[Math.floor(e / (n * n))] * n + Math.floor(e / n) % n;
      if (i <= j && values[e] !== 0) [i, j, values[e]].forEach((x, k) => entries[k].push(x));
    }
  }
  const wholes = [[entries[0].length], entries[0], entries[1]].map((list) =>
    BigUint64Array.from(list, BigInt)
  );
  return [...wholes, Float64Array.from(entries[2])].map(({ buffer }) => new Uint8Array(buffer));
}
