/** The recurrence of conjugate gradients on the CPU, in f64. */
import { type BlockMatrix, multiply } from "../../host/block_matrix.ts";
import type { Workspace } from "../../host/workspace.ts";
import type { Recurrence, Status, Step } from "../backend.ts";

export class CpuRecurrence implements Recurrence {
  readonly #workspace: Workspace;
  readonly #matrix: BlockMatrix;
  readonly #factor: number;
  readonly #vectors: Readonly<
    Record<"x" | "r" | "p" | "q", Float64Array> & Record<"rounded" | "z", Float32Array>
  >;
  /** The kernels take two entries at a time. */
  readonly #pairs: number;
  #status: { -readonly [Key in keyof Status]: Status[Key] } = {
    iterations: 0,
    first: 0,
    last: 0,
    state: "running",
  };
  #goal = { relative: 0, absolute: 0 };
  /** p · A p. */
  #curvature = 0;

  /** The recurrence is on `factor · matrix`. It keeps its residual in `rounded` too. */
  constructor(
    workspace: Workspace,
    matrix: BlockMatrix,
    factor: number,
    rounded: Float32Array,
    z: Float32Array,
  ) {
    const [x, r, p, q] = Array.from({ length: 4 }, () => workspace.zeros(Float64Array, z.length));
    this.#workspace = workspace;
    this.#matrix = matrix;
    this.#factor = factor;
    this.#vectors = { x, r, p, q, rounded, z };
    this.#pairs = Math.ceil(z.length / 2);
  }

  start(load: Float64Array, relative: number, absolute: number): void {
    const { x, r, rounded } = this.#vectors;
    r.set(load);
    this.#workspace.run("narrow", r.length, { values: r, factor: 1, out: rounded });
    x.fill(0);
    this.#status = { iterations: 0, first: 0, last: 0, state: "running" };
    this.#goal = { relative, absolute };
  }

  readonly updateDirection: Step = () => {
    const status = this.#status;
    const { z, r, p, q } = this.#vectors;
    const [zr, zq] = this.#workspace.sum("dots", this.#pairs, { z, r, q });
    if (status.iterations === 0) status.first = zr;
    status.last = zr;
    if (!(zr >= 0)) status.state = "stalled";
    else if (zr <= Math.max(this.#goal.absolute, this.#goal.relative * status.first)) {
      status.state = "converged";
    } else {
      const beta = status.iterations === 0 ? 0 : -zq / this.#curvature;
      this.#workspace.run("updateDirection", this.#pairs, { z, beta, p });
    }
  };

  readonly multiply: Step = () => {
    this.#curvature = multiply(this.#workspace, this.#matrix, this.#vectors.p, this.#vectors.q);
    if (!(this.#curvature > 0)) this.#status.state = "stalled";
  };

  readonly advance: Step = () => {
    this.#workspace.run("advance", this.#pairs, {
      ...this.#vectors,
      alpha: this.#status.last / this.#curvature,
    });
    this.#status.iterations++;
  };

  repeat(steps: readonly Step[], times: number): Promise<Status> {
    for (let time = 0; time < times; time++) {
      for (const step of steps) if (this.#status.state === "running") step();
    }
    return Promise.resolve({ ...this.#status });
  }

  /** The f64 product uses the matrix without its factor, which changes nothing but the size of x. */
  solution(): Promise<Float64Array> {
    const { x } = this.#vectors;
    const factor = this.#factor;
    for (let i = 0; i < x.length; i++) x[i] /= factor;
    return Promise.resolve(x);
  }
}
