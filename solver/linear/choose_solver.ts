/**
 * Chooses how a matrix is solved. Multigrid goes first, on the GPU or failing that on the CPU. The direct
 * solver takes over as soon as it is expected to cost less, which on flat elements is from the start.
 */
import { checkChoices } from "../backend/choice.ts";
import { GpuError } from "../backend/webgpu/device.ts";
import { findAdapter } from "../backend/webgpu/open.ts";
import { RunError } from "../errors.ts";
import type { BlockMatrix } from "../host/block_matrix.ts";
import { formatNumber } from "../wording.ts";
import type { Progress, Solution } from "./conjugate_gradients.ts";
import { ConvergenceError } from "./convergence.ts";
import { type DirectCost, directCost, expectedIterations, LEAST_DIRECT_ITERATIONS } from "./costs.ts";
import { type Supernodes, supernodesOf } from "./direct/supernodes.ts";
import { Forecast } from "./forecast.ts";
import { Method, type Operator } from "./method.ts";
import type {
  Coarsening,
  LinearSolver,
  MatrixTraits,
  RightHandSide,
  SolverContext,
  SolverFacts,
} from "./solver.ts";

/** Below this, the CPU has the answer before a GPU has started up and compiled its shaders. */
const GPU_FROM_UNKNOWNS = 500_000;

/**
 * Sets a solver up for the matrix, which must stay in the workspace for as long as the solver is used. Its
 * pattern must be symmetric, and have every diagonal block.
 */
export async function chooseSolver(
  matrix: BlockMatrix,
  coarsening: () => Coarsening,
  context: SolverContext,
  traits: MatrixTraits = {},
): Promise<LinearSolver> {
  checkChoices(context);
  const solver = new ChoosingSolver({ ...traits, matrix, coarsening });
  await solver.update(context);
  return solver;
}

function methodIsOpen({ solver = "auto", backend }: SolverContext): boolean {
  return solver === "auto" && backend !== "gpu";
}

class ChoosingSolver implements LinearSolver {
  readonly #operator: Operator;
  #method?: Method;
  #reason?: string;
  #gpuFailed = false;
  /** The pattern is analysed once, when the direct solver is first considered. */
  #analysis?: DirectCost & { readonly supernodes: Supernodes };
  /** The memory that was free before the present method took its share. */
  #freeBytes = 0;

  constructor(operator: Operator) {
    this.#operator = operator;
  }

  update(context: SolverContext): Promise<void> {
    return context.stopwatch.wait("setup", () => this.#setUp(context));
  }

  async solve(
    loads: readonly RightHandSide[],
    context: SolverContext,
  ): Promise<{ solutions: Float64Array[]; facts: SolverFacts }> {
    // An earlier call may have failed between two methods.
    if (!this.#method) await this.update(context);
    const solutions: Solution[] = [];
    for (const load of loads) {
      const waiting = loads.length - solutions.length - 1;
      solutions.push(await context.stopwatch.wait("solve", () => this.#solveOne(load, waiting, context)));
    }
    const iterations = Math.max(0, ...solutions.map((solution) => solution.iterations));
    const residual = Math.max(0, ...solutions.map((solution) => solution.residual));
    if (residual > Math.max(100 * context.tolerance, 1e-6)) {
      context.log.warn(
        `Round-off limits the solver's accuracy to about ${formatNumber(residual, 1)}, since the ` +
          "part is very slender or its stiffness very uneven. A coarser mesh of order 2 suffers less.",
      );
    }
    const { method, backend, device, levels, gpu } = this.#method!.facts;
    const facts = { method, backend, device, reason: this.#reason, levels, iterations, residual, gpu };
    return { solutions: solutions.map(({ x }) => x), facts };
  }

  [Symbol.dispose](): void {
    this.#method?.[Symbol.dispose]();
    this.#method = undefined;
  }

  async #setUp(context: SolverContext): Promise<void> {
    const wasDirect = this.#method?.name === "direct";
    this[Symbol.dispose]();
    this.#freeBytes = context.workspace.freeBytes;
    if (context.solver === "direct") return await this.#useDirect(context);
    if (methodIsOpen(context) && wasDirect) return await this.#useDirect(context, this.#reason);
    if (this.#prefersDirect(expectedIterations(this.#operator.aspectRatio), 1, context)) {
      return await this.#useDirect(context, "the elements are flat");
    }
    await this.#useMultigrid(context);
  }

  async #useMultigrid(context: SolverContext): Promise<void> {
    const { rows, height } = this.#operator.matrix;
    const automatic = context.backend === "auto";
    const small = automatic && !context.findAdapter && rows * height < GPU_FROM_UNKNOWNS;
    this.#reason = small ? "too small to gain from a GPU" : this.#gpuFailed ? "no usable GPU" : undefined;
    if (small || this.#gpuFailed || context.backend === "cpu") {
      this.#method = await Method.multigrid(this.#operator, context);
      return;
    }
    try {
      const adapter = await (context.findAdapter ?? findAdapter)();
      if (automatic && adapter.software) {
        throw new GpuError(`The only GPU, ${adapter.name}, is a software one`);
      }
      this.#method = await Method.multigrid(this.#operator, context, adapter);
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
    this[Symbol.dispose]();
    await this.#useMultigrid(context);
  }

  async #useDirect(context: SolverContext, reason?: string): Promise<void> {
    const { supernodes, bytes } = this.#analyse(context);
    if (bytes > this.#freeBytes) {
      throw new RunError(
        `The direct solver needs ${formatNumber(bytes / 2 ** 30, 2)} GiB for this model, and has ` +
          `${formatNumber(this.#freeBytes / 2 ** 30, 2)}. Use --solver auto, or a coarser mesh.`,
      );
    }
    this[Symbol.dispose]();
    this.#reason = reason;
    this.#method = await Method.direct(this.#operator, supernodes, context);
  }

  #analyse({ log }: SolverContext): DirectCost & { readonly supernodes: Supernodes } {
    if (this.#analysis) return this.#analysis;
    log.progress("Ordering the unknowns");
    const supernodes = supernodesOf(this.#operator.matrix);
    const cost = directCost(this.#operator.matrix, supernodes);
    log.detail(
      `The Cholesky factor has ${cost.entries.toLocaleString("en")} entries, and costs as much as ` +
        `${Math.round(cost.factoring)} iterations of multigrid.`,
    );
    return this.#analysis = { ...cost, supernodes };
  }

  /** Whether solving `loads` loads directly would fit, and cost less than so many `iterations` of multigrid. */
  #prefersDirect(iterations: number, loads: number, context: SolverContext): boolean {
    if (!methodIsOpen(context) || iterations < LEAST_DIRECT_ITERATIONS) return false;
    const { factoring, eachLoad, bytes } = this.#analyse(context);
    return bytes <= this.#freeBytes && factoring + loads * eachLoad < iterations;
  }

  /** `waiting` more loads follow this one. */
  async #solveOne(load: RightHandSide, waiting: number, context: SolverContext): Promise<Solution> {
    const method = this.#method!;
    const forecast = new Forecast(context.tolerance);
    const givesUp = (progress: Progress): boolean => {
      forecast.record(progress);
      const { remaining } = forecast;
      if (method.name === "direct" || remaining <= 0) return false;
      return this.#prefersDirect(
        remaining + waiting * (progress.iterations + remaining),
        waiting + 1,
        context,
      );
    };
    try {
      const solution = await method.solve(load, context, givesUp);
      if (solution) return solution;
    } catch (error) {
      if (method.facts.backend === "gpu") {
        await this.#leaveGpu(error, context);
        return await this.#solveOne(load, waiting, context);
      }
      const multigridFailed = method.name === "multigrid" && error instanceof ConvergenceError;
      if (!(multigridFailed && this.#prefersDirect(Infinity, 1, context))) throw error;
    }
    context.log.detail("Multigrid converges slowly on this model. Solving it directly.");
    await this.#useDirect(context, "multigrid converged slowly");
    return await this.#solveOne(load, waiting, context);
  }
}
