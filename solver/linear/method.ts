/** Conjugate gradients with one preconditioner, set up for one matrix on one device. */
import type { Backend } from "../backend/backend.ts";
import { cpuBackend } from "../backend/cpu/cpu_backend.ts";
import { CpuRecurrence } from "../backend/cpu/cpu_recurrence.ts";
import type { Device } from "../backend/webgpu/device.ts";
import { Gpu } from "../backend/webgpu/gpu.ts";
import { gpuBackend } from "../backend/webgpu/gpu_backend.ts";
import type { BlockMatrix } from "../host/block_matrix.ts";
import { counted, formatNumber, formatPercent } from "../wording.ts";
import { ConjugateGradients, type Progress, type Solution } from "./conjugate_gradients.ts";
import { Cholesky } from "./direct/cholesky.ts";
import type { Supernodes } from "./direct/supernodes.ts";
import { buildHierarchy, describeLevels } from "./hierarchy.ts";
import { rowScalesOf } from "./row_scales.ts";
import type { Coarsening, MatrixTraits, RightHandSide, SolverContext, SolverFacts } from "./solver.ts";
import { multigridIteration } from "./v_cycle.ts";

/** A matrix, and all that is known of it. */
export interface Operator extends MatrixTraits {
  readonly matrix: BlockMatrix;
  readonly coarsening: () => Coarsening;
}

/** What a solve may be handed over to. */
export type Successor = "direct" | "gpu";

/** How often a long solve lets timers and signals run. */
const YIELD_MILLISECONDS = 100;

/** Tells of progress, and throws if the run has been stopped. */
class Reporter {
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

export class Method implements Disposable {
  /** Sets up on a GPU's device, or without one on the CPU. */
  static async multigrid(operator: Operator, context: SolverContext, device?: Device): Promise<Method> {
    using resources = new DisposableStack();
    const workspace = resources.use(context.workspace.child());
    const gpu = device && new Gpu(device);
    const backend = resources.use(gpu ? gpuBackend(workspace, gpu) : cpuBackend(workspace));
    context.log.progress("Building the multigrid levels");
    const { matrix } = operator;
    const hierarchy = buildHierarchy(workspace, matrix, operator.coarsening());
    for (const line of describeLevels(hierarchy)) context.log.detail(line);
    const rows = rowScalesOf(hierarchy.inverseDiagonal, operator.scales);
    const setUp = () => multigridIteration(backend, hierarchy, rows.scale);
    const iteration = gpu ? await gpu.device.guarded(setUp) : setUp();
    await backend.ready();
    const solver = new ConjugateGradients(workspace, matrix, rows, iteration);
    return new Method("multigrid", solver, backend, hierarchy.levels.length + 1, resources.move(), gpu);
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
    const r = workspace.zeros(Float32Array, matrix.rows * matrix.height);
    const z = workspace.zeros(Float32Array, r.length);
    const recurrence = new CpuRecurrence(workspace, matrix, rows.scale, r, z);
    const precondition = () => cholesky.substitute(r, 1 / rows.scale, z);
    const solver = new ConjugateGradients(workspace, matrix, rows, {
      precondition: [precondition],
      recurrence,
      batch: 1,
    });
    return new Method("direct", solver, cpuBackend(workspace), 1, resources.move());
  }

  private constructor(
    readonly name: SolverFacts["method"],
    private readonly solver: ConjugateGradients,
    private readonly backend: Backend,
    private readonly levels: number,
    private readonly resources: Disposable,
    private readonly gpu?: Gpu,
  ) {}

  get facts(): Pick<SolverFacts, "method" | "backend" | "device" | "levels" | "gpu"> {
    const { name, backend, levels, gpu } = this;
    return {
      method: name,
      backend: backend.name,
      device: backend.device,
      levels,
      gpu: gpu && { ...gpu.counts },
    };
  }

  /** Iterates until it has a solution, or until `successorOf` names what should take over. */
  async solve(
    load: RightHandSide,
    context: SolverContext,
    successorOf: (progress: Progress) => Promise<Successor | undefined>,
  ): Promise<Solution | Successor> {
    const batches = this.solver.solve(load, context.tolerance);
    const reporter = new Reporter(context);
    while (true) {
      const { done, value } = await (this.gpu
        ? this.gpu.device.guarded(() => batches.next())
        : batches.next());
      if (done) return value;
      await reporter.report(
        `Solving: ${counted(value.iterations, "iteration")}, residual ${formatNumber(value.residual, 2)}`,
      );
      const successor = await successorOf(value);
      if (successor) return successor;
    }
  }

  [Symbol.dispose](): void {
    this.resources[Symbol.dispose]();
  }
}
