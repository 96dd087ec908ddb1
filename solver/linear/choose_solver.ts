/** Chooses how a matrix is solved: by multigrid on the GPU, failing that on the CPU, and failing that directly. */
import { GpuError } from "../backend/webgpu/gpu.ts";
import { findAdapter } from "../backend/webgpu/open.ts";
import { RunError } from "../errors.ts";
import type { BlockMatrix } from "../host/block_matrix.ts";
import { counted, formatNumber, formatPercent } from "../wording.ts";
import type { Progress, Solution } from "./conjugate_gradients.ts";
import { failure } from "./convergence.ts";
import { Multigrid } from "./multigrid.ts";
import { type Profile, profileOf, SkylineCholesky } from "./skyline.ts";
import type { Coarsening, LinearSolver, RightHandSide, SolverContext, SolverFacts } from "./solver.ts";

/** Below this, the CPU has the answer before a GPU has started up and compiled its shaders. */
const GPU_FROM_UNKNOWNS = 500_000;
const MAX_ITERATIONS = 2000;
/** Multigrid that has not converged by now is in trouble, and a direct solve is considered. */
const SLOW_FROM_ITERATIONS = 100;
/** The largest factor to attempt: 800 MB, and about half a minute. */
const MOST_DIRECT_ENTRIES = 1e8;
const MOST_DIRECT_WORK = 6e10;
/** An iteration takes about as long as this many of the factoring's multiplications, for each entry of the matrix. */
const ITERATION_WORK = 4;

/** Sets a solver up for the matrix, which must stay in the workspace for as long as the solver is used. */
export async function chooseSolver(
  matrix: BlockMatrix,
  coarsening: () => Coarsening,
  context: SolverContext,
): Promise<LinearSolver> {
  const solver = new ChoosingSolver(matrix, coarsening);
  await solver.update(context);
  return solver;
}

class ChoosingSolver implements LinearSolver {
  readonly #matrix: BlockMatrix;
  readonly #coarsening: () => Coarsening;
  #multigrid?: Multigrid;
  #direct?: SkylineCholesky;
  #profile?: Profile;
  #gpuFailed = false;
  #reason?: string;

  constructor(matrix: BlockMatrix, coarsening: () => Coarsening) {
    this.#matrix = matrix;
    this.#coarsening = coarsening;
  }

  update(context: SolverContext): Promise<void> {
    return context.stopwatch.wait("setup", () => this.#setUp(context));
  }

  async solve(
    loads: readonly RightHandSide[],
    context: SolverContext,
  ): Promise<{ solutions: Float64Array[]; facts: SolverFacts }> {
    const solutions: Solution[] = [];
    for (const load of loads) {
      solutions.push(await context.stopwatch.wait("solve", () => this.#solveOne(load, context)));
    }
    const iterations = Math.max(0, ...solutions.map((solution) => solution.iterations));
    const residual = Math.max(0, ...solutions.map((solution) => solution.residual));
    if (residual > Math.max(100 * context.tolerance, 1e-6)) {
      context.log.warn(
        `Round-off limits the solver's accuracy to about ${formatNumber(residual, 1)}, since the ` +
          "part is very slender or its stiffness very uneven. A coarser mesh of order 2 suffers less.",
      );
    }
    const { backend, device, levels, gpu } = this.#multigrid?.facts ??
      { backend: "cpu", device: `CPU, ${counted(context.workspace.threads, "thread")}`, levels: 1 };
    const facts = { backend, device, reason: this.#reason, levels, iterations, residual, gpu };
    return { solutions: solutions.map(({ x }) => x), facts };
  }

  [Symbol.dispose](): void {
    this.#multigrid?.[Symbol.dispose]();
    this.#multigrid = undefined;
    this.#direct = undefined;
  }

  async #setUp(context: SolverContext): Promise<void> {
    this[Symbol.dispose]();
    const automatic = context.backend === "auto";
    const small = automatic && !context.findAdapter &&
      this.#matrix.rows * this.#matrix.height < GPU_FROM_UNKNOWNS;
    this.#reason = small ? "too small to gain from a GPU" : this.#gpuFailed ? "no usable GPU" : undefined;
    if (small || this.#gpuFailed || context.backend === "cpu") {
      this.#multigrid = await Multigrid.open(this.#matrix, this.#coarsening, context);
      return;
    }
    try {
      const adapter = await (context.findAdapter ?? findAdapter)();
      if (automatic && adapter.software) {
        throw new GpuError(`The only GPU, ${adapter.name}, is a software one`);
      }
      this.#multigrid = await Multigrid.open(this.#matrix, this.#coarsening, context, adapter);
    } catch (error) {
      await this.#leaveGpu(error, context);
    }
  }

  /** Goes over to the CPU after a failure on the GPU, if the choice is ours. */
  async #leaveGpu(error: unknown, context: SolverContext): Promise<void> {
    if (!(context.backend === "auto" && error instanceof RunError)) {
      throw error instanceof GpuError ? new RunError(`${error.message}. Use --backend cpu or auto.`) : error;
    }
    const cause = error instanceof GpuError ? error.message : "The solve did not converge on the GPU";
    context.log.notice(`${cause}. Solving on the CPU.`);
    this.#gpuFailed = true;
    await this.#setUp(context);
  }

  async #solveOne(load: RightHandSide, context: SolverContext): Promise<Solution> {
    if (!this.#multigrid) return this.#direct!.solve(context.workspace, load.load);
    let reached: Solution | Progress;
    try {
      reached = await this.#multigrid.solve(
        load,
        context,
        ({ iterations }) => iterations >= MAX_ITERATIONS || this.#prefersDirect(iterations, context),
      );
      if ("x" in reached) return reached;
      if (!this.#prefersDirect(reached.iterations, context)) {
        throw failure(
          `the residual is ${formatNumber(reached.residual, 2)} after ${reached.iterations} iterations`,
        );
      }
    } catch (error) {
      if (this.#multigrid.facts.backend !== "gpu") throw error;
      await this.#leaveGpu(error, context);
      return await this.#solveOne(load, context);
    }
    return { ...this.#factor(context).solve(context.workspace, load.load), iterations: reached.iterations };
  }

  /** Whether the iterations so far have cost as much as a direct solve would. */
  #prefersDirect(iterations: number, { backend }: SolverContext): boolean {
    if (iterations < SLOW_FROM_ITERATIONS || backend === "gpu") return false;
    const { entries, work } = this.#profile ??= profileOf(this.#matrix);
    const repaid = iterations >= MAX_ITERATIONS ||
      iterations * ITERATION_WORK * this.#matrix.values.length >= work;
    return repaid && entries <= MOST_DIRECT_ENTRIES && work <= MOST_DIRECT_WORK;
  }

  #factor({ log }: SolverContext): SkylineCholesky {
    log.notice(
      "Multigrid converges slowly on this model, as it does on very flat elements. Solving it directly.",
    );
    this[Symbol.dispose]();
    this.#reason = "finished by a direct solve";
    const onRow = (share: number): void => log.progress(`Factoring: ${formatPercent(share)}`);
    return this.#direct = new SkylineCholesky(this.#matrix, this.#profile!, onRow);
  }
}
