/** The one GPU of a run or a sweep. It is opened when a solver first takes it, and serves all that follow. */
import type { BackendChoice } from "../backend/choice.ts";
import { type Device, GpuError } from "../backend/webgpu/device.ts";
import type { Adapter } from "../backend/webgpu/open.ts";
import { ASSUMED_GPU_COSTS, type GpuCosts } from "./gpu_costs.ts";

export interface GpuOptions {
  /** Where the GPU comes from, if not from the system. */
  readonly findAdapter?: () => Promise<Adapter>;
  readonly gpuCosts?: GpuCosts;
}

/** The shaders are loaded only for a run that needs them. */
async function systemAdapter(): Promise<Adapter> {
  const { findAdapter } = await import("../backend/webgpu/open.ts");
  return findAdapter();
}

export class SharedGpu implements Disposable {
  readonly costs: GpuCosts;
  /** Set once `auto` has left the GPU. It does not try again in this run. */
  unusable = false;
  readonly #findAdapter: () => Promise<Adapter>;
  #device?: Device;
  /** The seconds that an open device would have saved the solvers which did without. */
  #forgone = 0;

  constructor({ findAdapter = systemAdapter, gpuCosts = ASSUMED_GPU_COSTS }: GpuOptions = {}) {
    this.#findAdapter = findAdapter;
    this.costs = gpuCosts;
  }

  /**
   * Whether to take the GPU for work on which an open one would save `saving` seconds. How many solves follow
   * is not known, so it is opened once it would have paid for itself, which at most doubles the cost of opening.
   */
  repays(saving: number): boolean {
    return saving > 0 && (this.#device !== undefined || this.#forgone + saving > this.costs.opening);
  }

  /** Takes note that such work was left to the CPU. */
  forgo(saving: number): void {
    this.#forgone += Math.max(0, saving);
  }

  /** `auto` passes over a software adapter. A device that was lost gives way to a new one. */
  async open(choice: BackendChoice): Promise<Device> {
    if (this.#device && !this.#device.isLost) return this.#device;
    this[Symbol.dispose]();
    const adapter = await this.#findAdapter();
    if (choice === "auto" && adapter.software) {
      throw new GpuError(`The only GPU, ${adapter.name}, is a software one`);
    }
    return this.#device = await adapter.open();
  }

  [Symbol.dispose](): void {
    this.#device?.[Symbol.dispose]();
    this.#device = undefined;
  }
}
