/** Multigrid set up for one matrix on one device, and the memory that this takes. */
import type { Backend } from "../backend/backend.ts";
import { cpuBackend } from "../backend/cpu/cpu_backend.ts";
import type { Gpu } from "../backend/webgpu/gpu.ts";
import { gpuBackend } from "../backend/webgpu/gpu_backend.ts";
import type { Adapter } from "../backend/webgpu/open.ts";
import type { BlockMatrix } from "../host/block_matrix.ts";
import { counted, formatNumber } from "../wording.ts";
import { ConjugateGradients, type Progress, type Solution } from "./conjugate_gradients.ts";
import { buildHierarchy, describeLevels } from "./hierarchy.ts";
import type { Coarsening, RightHandSide, SolverContext, SolverFacts } from "./solver.ts";

/** How often a long solve lets timers and signals run. */
const YIELD_MILLISECONDS = 100;

export class Multigrid implements Disposable {
  /** Sets up on the adapter's GPU, or without one on the CPU. */
  static async open(
    matrix: BlockMatrix,
    coarsening: () => Coarsening,
    context: SolverContext,
    adapter?: Adapter,
  ): Promise<Multigrid> {
    using resources = new DisposableStack();
    const workspace = resources.use(context.workspace.child());
    const gpu = await adapter?.open();
    const backend = resources.use(
      adapter && gpu ? gpuBackend(workspace, gpu, adapter.name) : cpuBackend(workspace),
    );
    context.log.progress("Building the multigrid levels");
    const hierarchy = buildHierarchy(workspace, matrix, coarsening());
    for (const line of describeLevels(hierarchy)) context.log.detail(line);
    const setUp = (): ConjugateGradients => new ConjugateGradients(workspace, backend, hierarchy);
    const iteration = gpu ? await gpu.guarded(setUp) : setUp();
    await backend.ready();
    return new Multigrid(iteration, backend, gpu, hierarchy.levels.length + 1, resources.move());
  }

  private constructor(
    private readonly iteration: ConjugateGradients,
    private readonly backend: Backend,
    private readonly gpu: Gpu | undefined,
    private readonly levels: number,
    private readonly resources: Disposable,
  ) {}

  get facts(): Pick<SolverFacts, "backend" | "device" | "levels" | "gpu"> {
    const { backend, levels, gpu } = this;
    return { backend: backend.name, device: backend.device, levels, gpu: gpu && { ...gpu.counts } };
  }

  /** Iterates until it has a solution, or until `givesUp` says so. Then it gives how far it came. */
  async solve(
    load: RightHandSide,
    { tolerance, log, signal }: SolverContext,
    givesUp: (progress: Progress) => boolean,
  ): Promise<Solution | Progress> {
    const batches = this.iteration.solve(load, tolerance);
    let yielded = performance.now();
    while (true) {
      const { done, value } = await (this.gpu ? this.gpu.guarded(() => batches.next()) : batches.next());
      if (done) return value;
      log.progress(
        `Solving: ${counted(value.iterations, "iteration")}, residual ${formatNumber(value.residual, 2)}`,
      );
      if (signal && performance.now() - yielded > YIELD_MILLISECONDS) {
        await new Promise((resolve) => setTimeout(resolve));
        yielded = performance.now();
      }
      signal?.throwIfAborted();
      if (givesUp(value)) return value;
    }
  }

  [Symbol.dispose](): void {
    this.resources[Symbol.dispose]();
  }
}
