/** One preconditioner, set up for one matrix on one device, and conjugate gradients with it. */
import type { Backend, BundleMap } from "../backend/backend.ts";
import { cpuBackend, cpuBundleMap } from "../backend/cpu/cpu_backend.ts";
import { CpuRecurrence } from "../backend/cpu/cpu_recurrence.ts";
import type { Device } from "../backend/webgpu/device.ts";
import { Gpu } from "../backend/webgpu/gpu.ts";
import { gpuBackend } from "../backend/webgpu/gpu_backend.ts";
import type { BlockMatrix } from "../host/block_matrix.ts";
import { LANES } from "../host/bundles.ts";
import type { Workspace } from "../host/workspace.ts";
import { counted, formatNumber, formatPercent } from "../wording.ts";
import { type Guesses, guessesFor } from "./bundle_gradients.ts";
import { bundlePreconditioner, type Preconditioner } from "./bundle_preconditioner.ts";
import { ConjugateGradients, type Iteration, type Progress, type Solution } from "./conjugate_gradients.ts";
import { Cholesky } from "./direct/cholesky.ts";
import type { Supernodes } from "./direct/supernodes.ts";
import { buildHierarchy, describeLevels } from "./hierarchy.ts";
import { type RowScales, rowScalesOf } from "./row_scales.ts";
import type { Coarsening, MatrixTraits, RightHandSide, SolverContext, SolverFacts } from "./solver.ts";
import { Multigrid } from "./v_cycle.ts";

/** A matrix, and all that is known of it. */
export interface Operator extends MatrixTraits {
  readonly matrix: BlockMatrix;
  readonly coarsening: () => Coarsening;
}

/** What a solve may be handed over to. */
export type Successor = "direct" | "gpu";

export type SuccessorOf = (progress: Progress) => Promise<Successor | undefined>;

/** How often a long solve lets timers and signals run. */
const YIELD_MILLISECONDS = 100;

/** Tells of progress, and throws if the run has been stopped. */
export class Reporter {
  #yielded = performance.now();

  constructor(private readonly context: SolverContext) {}

  async report(message: string): Promise<void> {
    const { log, signal } = this.context;
    log.progress(message);
    if (signal && performance.now() - this.#yielded > YIELD_MILLISECONDS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.#yielded = performance.now();
    }
    signal?.throwIfAborted();
  }
}

/** What a method is set up on. */
interface Setting {
  readonly workspace: Workspace;
  readonly matrix: BlockMatrix;
  readonly rows: RowScales;
  readonly backend: Backend;
  readonly levels: number;
  readonly gpu?: Gpu;
}

/** The two ways to apply a preconditioner. Each takes its memory when it is first asked for. */
interface Preconditioning {
  iteration(): Iteration;
  bundleMap(): BundleMap;
}

function substitutions(cholesky: Cholesky, { workspace, matrix, rows }: Setting): Preconditioning {
  const pair = (lanes: number): Float32Array[] =>
    [0, 1].map(() => workspace.zeros(Float32Array, lanes * matrix.rows * matrix.height));
  return {
    iteration(): Iteration {
      const [r, z] = pair(1);
      const recurrence = new CpuRecurrence(workspace, matrix, rows.scale, r, z);
      return { precondition: [cholesky.substitution(r, 1 / rows.scale, z)], recurrence, batch: 1 };
    },
    bundleMap(): BundleMap {
      const [r, z] = pair(LANES);
      return cpuBundleMap(r, [cholesky.substitution(r, 1 / rows.scale, z)], z);
    },
  };
}

/** Runs `work`, and names the GPU's failures in it. */
async function guarded<T>(gpu: Gpu | undefined, work: () => T | Promise<T>): Promise<T> {
  return await (gpu ? gpu.device.guarded(work) : work());
}

export class Method implements Disposable {
  /** Sets up on a GPU's device, or without one on the CPU. */
  static async multigrid(operator: Operator, context: SolverContext, device?: Device): Promise<Method> {
    using resources = new DisposableStack();
    const workspace = resources.use(context.workspace.child());
    const gpu = device && new Gpu(device);
    const backend: Backend = resources.use(gpu ? gpuBackend(workspace, gpu) : cpuBackend(workspace));
    context.log.progress("Building the multigrid levels");
    const { matrix } = operator;
    const hierarchy = buildHierarchy(workspace, matrix, operator.coarsening());
    for (const line of describeLevels(hierarchy)) context.log.detail(line);
    const rows = rowScalesOf(hierarchy.inverseDiagonal, operator.scales);
    const multigrid = await guarded(gpu, () => new Multigrid(backend, hierarchy, rows.scale));
    await backend.ready();
    const levels = hierarchy.levels.length + 1;
    return new Method(
      "multigrid",
      { workspace, matrix, rows, backend, levels, gpu },
      multigrid,
      resources.move(),
    );
  }

  static async direct(
    { matrix, scales }: Operator,
    supernodes: Supernodes,
    context: SolverContext,
  ): Promise<Method> {
    using resources = new DisposableStack();
    const workspace = resources.use(context.workspace.child());
    const reporter = new Reporter(context);
    const cholesky = new Cholesky(workspace, matrix, supernodes);
    for (const share of cholesky.factorize()) await reporter.report(`Factoring: ${formatPercent(share)}`);
    const rows = rowScalesOf(cholesky.inverseDiagonal, scales);
    const setting = { workspace, matrix, rows, backend: cpuBackend(workspace), levels: 1 };
    return new Method("direct", setting, substitutions(cholesky, setting), resources.move());
  }

  #gradients?: ConjugateGradients;
  #preconditioner?: Preconditioner;

  private constructor(
    readonly name: SolverFacts["method"],
    private readonly setting: Setting,
    private readonly preconditioning: Preconditioning,
    private readonly resources: Disposable,
  ) {}

  get facts(): Pick<SolverFacts, "method" | "backend" | "device" | "levels" | "gpu"> {
    const { backend, levels, gpu } = this.setting;
    return {
      method: this.name,
      backend: backend.name,
      device: backend.device,
      levels,
      gpu: gpu && { ...gpu.counts },
    };
  }

  /** Whether loads gain from being iterated in bundles. A GPU would wait for the host in each iteration. */
  get bundlesLoads(): boolean {
    return !this.setting.gpu && this.setting.rows.stiff.length === 0;
  }

  /** The preconditioner, for bundles. */
  async preconditioner(): Promise<Preconditioner> {
    const { workspace, rows, gpu } = this.setting;
    return this.#preconditioner ??= bundlePreconditioner(
      workspace,
      await guarded(gpu, () => this.preconditioning.bundleMap()),
      rows.scale,
    );
  }

  /** Iterates until it has a solution, or until `successorOf` names what should take over. */
  async solve(
    load: RightHandSide,
    context: SolverContext,
    successorOf: SuccessorOf,
  ): Promise<Solution | Successor> {
    const { workspace, matrix, rows, gpu } = this.setting;
    this.#gradients ??= new ConjugateGradients(
      workspace,
      matrix,
      rows,
      await guarded(gpu, () => this.preconditioning.iteration()),
    );
    return await this.#follow(this.#gradients.solve(load, context.tolerance), context, successorOf);
  }

  /** The same for up to four loads at once, whose solutions are only guesses. */
  async guess(
    loads: readonly Float64Array[],
    context: SolverContext,
    successorOf: SuccessorOf,
  ): Promise<Guesses | Successor> {
    const { workspace, matrix } = this.setting;
    const batches = guessesFor(workspace, matrix, loads, await this.preconditioner(), context.tolerance);
    return await this.#follow(batches, context, successorOf);
  }

  [Symbol.dispose](): void {
    this.resources[Symbol.dispose]();
  }

  async #follow<Outcome>(
    batches: AsyncGenerator<Progress, Outcome>,
    context: SolverContext,
    successorOf: SuccessorOf,
  ): Promise<Outcome | Successor> {
    const reporter = new Reporter(context);
    try {
      while (true) {
        const { done, value } = await guarded(this.setting.gpu, () => batches.next());
        if (done) return value;
        await reporter.report(
          `Solving: ${counted(value.iterations, "iteration")}, residual ${formatNumber(value.residual, 2)}`,
        );
        const successor = await successorOf(value);
        if (successor) return successor;
      }
    } finally {
      await batches.return(undefined as never);
    }
  }
}
