/**
 * Chooses how a matrix is solved. Multigrid goes first, on a GPU where that repays its set-up. The direct
 * solver takes over as soon as it is expected to cost less, which on flat elements is from the start.
 */
import { checkChoices } from "../backend/choice.ts";
import { GpuError } from "../backend/webgpu/device.ts";
import { RunError } from "../errors.ts";
import type { BlockMatrix } from "../host/block_matrix.ts";
import { LANES } from "../host/bundles.ts";
import { counted, formatNumber } from "../wording.ts";
import { BackendChooser } from "./choose_backend.ts";
import type { Solution } from "./conjugate_gradients.ts";
import { ConvergenceError, warnOfRoundOff } from "./convergence.ts";
import {
  type DirectCost,
  directCost,
  eigenBytes,
  eigenWork,
  expectedIterations,
  leastDirectCost,
} from "./costs.ts";
import { type Supernodes, supernodesOf } from "./direct/supernodes.ts";
import { Forecast } from "./forecast.ts";
import type { Workload } from "./gpu_costs.ts";
import { Method, type Operator, type Successor, type SuccessorOf } from "./method.ts";
import { SharedGpu } from "./shared_gpu.ts";
import type {
  Coarsening,
  Eigenpairs,
  Eigenproblem,
  LinearSolver,
  MatrixTraits,
  RightHandSide,
  SolverContext,
  SolverFacts,
} from "./solver.ts";

/** Conjugate gradients speed up as they go, so an early forecast may be too long by this factor. */
const FORECAST_SLACK = 1.4;
/** Loads in a bundle are iterated in one round, which reaches no lower than this. */
const LEAST_BUNDLED_TOLERANCE = 1e-12;
/** What they take at the most, for each unknown. */
const BUNDLED_BYTES = 500;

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
  using resources = new DisposableStack();
  const solver = resources.use(new ChoosingSolver({ ...traits, matrix, coarsening }, context.gpu));
  await solver.update(context);
  resources.move();
  return solver;
}

function methodIsOpen({ solver = "auto", backend }: SolverContext): boolean {
  return solver === "auto" && backend !== "gpu";
}

class ChoosingSolver implements LinearSolver {
  readonly #operator: Operator;
  readonly #gpu: SharedGpu;
  readonly #ownsGpu: boolean;
  readonly #backends: BackendChooser;
  #method?: Method;
  #reason?: string;
  /** The iterations that the next load is expected to take. */
  #iterations: number;
  /** The pattern is analysed once, when the direct solver is first considered. */
  #analysis?: DirectCost & { readonly supernodes: Supernodes };
  /** The memory that was free before the present method took its share. */
  #freeBytes = 0;

  constructor(operator: Operator, gpu?: SharedGpu) {
    this.#operator = operator;
    this.#gpu = gpu ?? new SharedGpu();
    this.#ownsGpu = !gpu;
    this.#backends = new BackendChooser(operator.matrix, this.#gpu);
    this.#iterations = expectedIterations(operator.aspectRatio);
  }

  update(context: SolverContext, isSlight = false): Promise<void> {
    // On the CPU, conjugate gradients and the sweeps read the matrix itself. Only the coarser levels, or the factor, are stale.
    if (isSlight && this.#method?.facts.backend === "cpu") return Promise.resolve();
    return context.stopwatch.wait("setup", () => this.#setUp(context));
  }

  async solve(
    loads: readonly RightHandSide[],
    context: SolverContext,
  ): Promise<{ solutions: Float64Array[]; facts: SolverFacts }> {
    // An earlier call may have failed between two methods.
    if (!this.#method) await this.update(context);
    const solutions: Solution[] = [];
    while (solutions.length < loads.length) {
      const waiting = loads.slice(solutions.length);
      const ahead = { iterations: waiting.length * this.#iterations, loads: waiting.length };
      await context.stopwatch.wait("setup", async () => {
        if (await this.#opensGpuFor(ahead, context)) await this.#useGpu(context);
      });
      solutions.push(...await context.stopwatch.wait("solve", () => this.#solveFirst(waiting, context)));
    }
    if (this.#iteratesOnCpu) {
      const iterations = solutions.reduce((sum, solution) => sum + solution.iterations, 0);
      this.#backends.recordOnCpu({ iterations, loads: loads.length });
    }
    const iterations = Math.max(0, ...solutions.map((solution) => solution.iterations));
    const residual = Math.max(0, ...solutions.map((solution) => solution.residual));
    warnOfRoundOff(residual, context);
    return { solutions: solutions.map(({ x }) => x), facts: this.#factsOf(iterations, residual) };
  }

  async eigenpairs(
    problem: Eigenproblem,
    context: SolverContext,
  ): Promise<Eigenpairs> {
    if (!this.#method) await this.update(context);
    const { EigenSearch } = await import("./eigen/eigen_search.ts");
    using search = new EigenSearch(this.#operator.matrix, problem, context);
    // As many iterations again are taken to follow.
    const isSlow = (iterations: number): boolean =>
      this.#prefersDirectForPairs(iterations, problem.count, context);
    const { pairs, range, iterations, error } = await context.stopwatch.wait(
      "solve",
      () => this.#withSuccessors((method) => search.run(method, isSlow), context),
    );
    return { pairs, range, facts: this.#factsOf(iterations, error) };
  }

  [Symbol.dispose](): void {
    this.#dropMethod();
    if (this.#ownsGpu) this.#gpu[Symbol.dispose]();
  }

  get #iteratesOnCpu(): boolean {
    return this.#method?.name === "multigrid" && this.#method.facts.backend === "cpu";
  }

  #dropMethod(): void {
    this.#backends.settle();
    this.#method?.[Symbol.dispose]();
    this.#method = undefined;
  }

  async #setUp(context: SolverContext): Promise<void> {
    const wasDirect = this.#method?.name === "direct";
    this.#dropMethod();
    const { matrix, aspectRatio, eigenpairs = 0 } = this.#operator;
    this.#freeBytes = context.workspace.freeBytes - (eigenpairs && eigenBytes(matrix, eigenpairs));
    if (context.solver === "direct") return await this.#useDirect(context);
    if (methodIsOpen(context) && wasDirect) return await this.#useDirect(context, this.#reason);
    if (this.#prefersDirect(expectedIterations(aspectRatio), 1, context)) {
      return await this.#useDirect(context, "the elements are flat");
    }
    if (eigenpairs && this.#prefersDirectForPairs(expectedIterations(aspectRatio), eigenpairs, context)) {
      return await this.#useDirect(context, "one factor serves all the modes");
    }
    const ahead = { iterations: this.#iterations, loads: 1 };
    const repaid = context.backend === "auto" && this.#backends.prefersGpu(ahead, { onCpu: false });
    await (repaid || context.backend === "gpu" ? this.#useGpu(context) : this.#useCpu(context));
  }

  async #useCpu(context: SolverContext): Promise<void> {
    const reason = this.#gpu.unusable ? "no usable GPU" : "too small to gain from a GPU";
    this.#reason = context.backend === "auto" ? reason : undefined;
    this.#method ??= await Method.multigrid(this.#operator, context);
  }

  async #useGpu(context: SolverContext): Promise<void> {
    this.#dropMethod();
    this.#reason = undefined;
    try {
      this.#method = await Method.multigrid(this.#operator, context, await this.#gpu.open(context.backend));
    } catch (error) {
      await this.#leaveGpu(error, context);
    }
  }

  /** Whether multigrid should move from the CPU for the work `ahead`. It gives nothing up until a GPU is open. */
  async #opensGpuFor(ahead: Workload, context: SolverContext): Promise<boolean> {
    if (context.backend !== "auto" || !this.#iteratesOnCpu) return false;
    if (!this.#backends.prefersGpu(ahead, { onCpu: true })) return false;
    try {
      await this.#gpu.open(context.backend);
      return true;
    } catch (error) {
      await this.#leaveGpu(error, context);
      return false;
    }
  }

  /** Goes over to the CPU after a failure on the GPU, if the choice is ours. */
  async #leaveGpu(error: unknown, context: SolverContext): Promise<void> {
    if (!this.#iteratesOnCpu) this.#dropMethod();
    if (!(context.backend === "auto" && error instanceof RunError)) {
      throw error instanceof GpuError ? new RunError(`${error.message}. Use --backend cpu or auto.`) : error;
    }
    const cause = error instanceof GpuError ? error.message : "The solve did not converge on the GPU";
    context.log.notice(`${cause}. Solving on the CPU.`);
    this.#gpu.unusable = true;
    await this.#useCpu(context);
  }

  async #useDirect(context: SolverContext, reason?: string): Promise<void> {
    const { supernodes, bytes } = this.#analyse(context);
    if (bytes > this.#freeBytes) {
      throw new RunError(
        `The direct solver needs ${formatNumber(bytes / 2 ** 30, 2)} GiB for this model, and has ` +
          `${formatNumber(this.#freeBytes / 2 ** 30, 2)}. Use --solver auto, or a coarser mesh.`,
      );
    }
    this.#dropMethod();
    this.#reason = reason;
    this.#method = await Method.direct(this.#operator, supernodes, context);
  }

  #analyse({ workspace, log }: SolverContext): DirectCost & { readonly supernodes: Supernodes } {
    if (this.#analysis) return this.#analysis;
    log.progress("Ordering the unknowns");
    const supernodes = supernodesOf(workspace, this.#operator.matrix);
    const cost = directCost(this.#operator.matrix, supernodes, workspace.threads);
    log.detail(
      `The Cholesky factor has ${counted(cost.entries, "entry", "entries")}, and costs as much as ` +
        `${Math.round(cost.factoring)} iterations of multigrid.`,
    );
    return this.#analysis = { ...cost, supernodes };
  }

  /** Whether solving `loads` loads directly would fit, and cost less than so many `iterations` of multigrid. */
  #prefersDirect(iterations: number, loads: number, context: SolverContext): boolean {
    if (!methodIsOpen(context)) return false;
    const least = leastDirectCost(this.#operator.matrix);
    if (iterations < least.iterations || least.bytes > this.#freeBytes) return false;
    if (!this.#analysis && least.orderingBytes > context.workspace.freeBytes) return false;
    const { factoring, eachLoad, bytes } = this.#analyse(context);
    return bytes <= this.#freeBytes && factoring + loads * eachLoad < iterations;
  }

  /** The same for `count` eigenpairs, which multigrid would take so many `iterations` over. */
  #prefersDirectForPairs(iterations: number, count: number, context: SolverContext): boolean {
    const { iterationsEach, directLoads } = eigenWork(count);
    return this.#prefersDirect(iterations * iterationsEach, directLoads, context);
  }

  /** Watches an iteration, after which `waiting` more like it follow. */
  #successorOf(waiting: number, context: SolverContext): SuccessorOf {
    const forecast = new Forecast(context.tolerance);
    const { name } = this.#method!;
    return async (progress) => {
      forecast.record(progress);
      const { remaining } = forecast;
      if (name === "direct" || remaining <= 0) return undefined;
      const iterations = remaining + waiting * (progress.iterations + remaining);
      if (this.#prefersDirect(iterations / FORECAST_SLACK, waiting + 1, context)) return "direct";
      // A GPU would start this load again.
      const ahead = { iterations: iterations - progress.iterations, loads: waiting + 1 };
      return await this.#opensGpuFor(ahead, context) ? "gpu" : undefined;
    };
  }

  /** Runs `work` on the present method, and again on each that takes over from it. */
  async #withSuccessors<Outcome extends object>(
    work: (method: Method) => Promise<Outcome | Successor>,
    context: SolverContext,
  ): Promise<Outcome> {
    const method = this.#method!;
    let outcome: Outcome | Successor;
    try {
      outcome = await work(method);
    } catch (error) {
      if (method.facts.backend === "gpu") {
        await this.#leaveGpu(error, context);
        return await this.#withSuccessors(work, context);
      }
      const multigridFailed = method.name === "multigrid" && error instanceof ConvergenceError;
      if (!(multigridFailed && this.#prefersDirect(Infinity, 1, context))) throw error;
      outcome = "direct";
    }
    if (outcome === "gpu") await this.#useGpu(context);
    else if (outcome === "direct") {
      context.log.detail("Multigrid converges slowly on this model. Solving it directly.");
      await this.#useDirect(context, "multigrid converged slowly");
    } else return outcome;
    return await this.#withSuccessors(work, context);
  }

  /** Solves the first of `loads`, or as many as fit in a bundle if that is quicker. */
  async #solveFirst(loads: readonly RightHandSide[], context: SolverContext): Promise<Solution[]> {
    const together = loads.slice(0, LANES);
    const isBundled = together.length > 1 && together.every(({ guess }) => !guess) &&
      this.#method!.bundlesLoads &&
      context.tolerance >= LEAST_BUNDLED_TOLERANCE && this.#hasRoomForBundles(context);
    const { guesses, iterations } = isBundled
      ? await this.#withSuccessors(
        (method) =>
          method.guess(
            together.map(({ load }) => load),
            context,
            this.#successorOf(Math.ceil(loads.length / 2), context),
          ),
        context,
      )
      : { guesses: [{}], iterations: 0 };
    const solutions: Solution[] = [];
    for (const [k, guess] of guesses.entries()) {
      const solution = await this.#withSuccessors(
        (method) =>
          method.solve({ ...loads[k], ...guess }, context, this.#successorOf(loads.length - k - 1, context)),
        context,
      );
      solutions.push({ ...solution, iterations: iterations + solution.iterations });
    }
    this.#iterations = solutions.at(-1)!.iterations;
    return solutions;
  }

  #hasRoomForBundles({ workspace }: SolverContext): boolean {
    const { rows, height } = this.#operator.matrix;
    return workspace.freeBytes > BUNDLED_BYTES * rows * height;
  }

  #factsOf(iterations: number, residual: number): SolverFacts {
    const { method, backend, device, levels, gpu } = this.#method!.facts;
    return { method, backend, device, reason: this.#reason, levels, iterations, residual, gpu };
  }
}
