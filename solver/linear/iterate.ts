/** The solution so far and its true residual, which the host keeps in f64 between two rounds. */
import { multiply } from "../host/block_matrix.ts";
import { fromSlab, type Slab, type Slabs } from "../host/slab.ts";
import type { Workspace } from "../host/workspace.ts";
import type { RowScales } from "./row_scales.ts";

/** A load is penalized if its stiff rows, each taken alone, have this share of its energy. */
const PENALIZED_SHARE = 0.01;
/** The soft rows may not move at all, so their energy counts as at least this share of what they might have. */
const LEAST_SOFT_SHARE = 1e-6;

export class Iterate {
  readonly x: Float64Array;
  readonly #workspace: Workspace;
  readonly #slabs: Slabs;
  readonly #rows: RowScales;
  readonly #residual: Float64Array;
  #load: Float64Array = new Float64Array();
  /**
   * Rounding x in a rigid row leaves a residual with more energy than all the soft rows have. So these rows
   * subtract each correction's product in turn, which gives the residual of the unrounded sum.
   */
  #rigidResidual: number[] = [];
  /** 2 b · x − x · A x, by which x lowers the energy of the prescribed values. */
  #release = 0;

  constructor(workspace: Workspace, slabs: Slabs, rows: RowScales) {
    this.#workspace = workspace;
    this.#slabs = slabs;
    this.#rows = rows;
    this.x = workspace.allocate(Float64Array, rows.inverseDiagonal.length);
    this.#residual = workspace.allocate(Float64Array, this.x.length);
  }

  /** The solution's energy, given a right-hand side's figures for it. The least that they show counts. */
  energyBeside(liftingEnergy = Infinity, levelEnergy = Infinity): number {
    return Math.min(Math.abs(liftingEnergy - this.#release), Math.abs(this.#release - levelEnergy));
  }

  start(load: Float64Array): void {
    this.x.fill(0);
    this.#residual.set(load);
    this.#load = load;
    this.#rigidResidual = this.#rows.rigid.map((row) => load[row]);
  }

  /** Adds `factor · correction` to x, and renews the residual. */
  async correct(factor: number, correction: Float64Array): Promise<void> {
    const { x } = this;
    const residual = this.#residual;
    const load = this.#load;
    const { rigid, inverseDiagonal } = this.#rows;
    for (let i = 0; i < x.length; i++) x[i] += factor * correction[i];
    let next = 0;
    for await (const slab of this.#slabs()) {
      const { first, matrix } = slab;
      this.#workspace.run("balancedProduct", matrix.rows, {
        matrix,
        inverseDiagonal: fromSlab(slab, inverseDiagonal),
        x: fromSlab(slab, x),
        out: fromSlab(slab, residual),
      });
      for (; next < rigid.length && rigid[next] < (first + matrix.rows) * matrix.height; next++) {
        this.#rigidResidual[next] -= factor * rowTimes(slab, rigid[next], correction);
      }
    }
    let release = 0;
    for (let i = 0; i < x.length; i++) {
      residual[i] = load[i] - residual[i];
      release += (load[i] + residual[i]) * x[i];
    }
    this.#release = release;
    rigid.forEach((row, k) => residual[row] = this.#rigidResidual[k]);
  }

  /**
   * The residual in a `unit` that keeps r, z and r · z within f32's range, however uneven the rows are. It is
   * scaled in place, so this is called once after each correction.
   */
  scaledResidual(): { residual: Float64Array; unit: number } {
    const residual = this.#residual;
    const { inverseDiagonal, scale } = this.#rows;
    let unit = 0;
    for (let i = 0; i < residual.length; i++) {
      unit = Math.max(unit, Math.abs(residual[i]) * Math.sqrt(inverseDiagonal[i] / scale));
    }
    if (unit > 0) { for (let i = 0; i < residual.length; i++) residual[i] /= unit; }
    return { residual, unit };
  }

  /** Whether much of the load's energy goes into holding stiff rows in place, as with a penalty. */
  isPenalized(loadEnergy: number): boolean {
    const { stiff, inverseDiagonal } = this.#rows;
    const load = this.#load;
    return stiff.reduce((sum, i) => sum + load[i] * inverseDiagonal[i] * load[i], 0) >
      PENALIZED_SHARE * loadEnergy;
  }

  /** The energy of x with its stiff rows set to zero. The load would have that if they had been eliminated. */
  async softEnergy(loadEnergy: number): Promise<number> {
    using _ = this.#workspace.scope();
    const soft = this.#workspace.copy(Float64Array, this.x);
    for (const row of this.#rows.stiff) soft[row] = 0;
    const out = this.#workspace.allocate(Float64Array, soft.length);
    let energy = 0;
    for await (const slab of this.#slabs()) {
      energy += multiply(this.#workspace, slab.matrix, fromSlab(slab, soft), out);
    }
    return Math.max(energy, LEAST_SOFT_SHARE * this.#rows.contrast * loadEnergy);
  }
}

/** Entry `row` of A x, which must be in the slab. */
function rowTimes({ first, matrix }: Slab, row: number, x: Float64Array): number {
  const { height: n, starts, indices, values } = matrix;
  const node = Math.floor(row / n) - first;
  let sum = 0;
  for (let k = starts[node]; k < starts[node + 1]; k++) {
    for (let j = 0; j < n; j++) sum += values[(k * n + j) * n + row % n] * x[(first + indices[k]) * n + j];
  }
  return sum;
}
