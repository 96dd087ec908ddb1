/** Says when multigrid on one matrix would repay a GPU. */
import type { BlockMatrix } from "../host/block_matrix.ts";
import { iteratingSaving, uploadCost, type Workload } from "./gpu_costs.ts";
import type { SharedGpu } from "./shared_gpu.ts";

export class BackendChooser {
  readonly #matrix: BlockMatrix;
  readonly #gpu: SharedGpu;
  /** What a GPU would have saved in earlier calls on this matrix. As many again are taken to follow. */
  #forgone = 0;

  constructor(matrix: BlockMatrix, gpu: SharedGpu) {
    this.#matrix = matrix;
    this.#gpu = gpu;
  }

  /** Whether `ahead` should be done on the GPU. The levels may be set up `onCpu` already. */
  prefersGpu(ahead: Workload, { onCpu }: { onCpu: boolean }): boolean {
    const saving = this.#forgone + iteratingSaving(this.#gpu.costs, this.#matrix, ahead);
    return !this.#gpu.unusable && this.#gpu.repays(saving - uploadCost(this.#matrix, onCpu));
  }

  recordOnCpu(done: Workload): void {
    this.#forgone += iteratingSaving(this.#gpu.costs, this.#matrix, done);
  }

  /** These levels are done with. What they went without now counts towards opening the GPU for others. */
  settle(): void {
    this.#gpu.forgo(this.#forgone - uploadCost(this.#matrix, false));
    this.#forgone = 0;
  }
}
