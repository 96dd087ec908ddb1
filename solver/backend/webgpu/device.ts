/** One WebGPU device and its compiled shaders, with every failure turned into an error that names it. */
import { RunError } from "../../errors.ts";

/** The GPU is missing, too small or failing. The CPU can take over. */
export class GpuError extends RunError {}

export interface GpuLimits {
  /** The most that one storage buffer may hold, and one texture. */
  readonly bindingBytes: number;
  readonly textureBytes: number;
  readonly textureSide: number;
}

/** Causes come before their effects: a buffer that found no memory is invalid wherever it is used. */
const SCOPES: readonly GPUErrorFilter[] = ["out-of-memory", "internal", "validation"];
/** How wgpu reports these outside their proper channels, such as on a write or a submission. */
const OUT_OF_MEMORY = /not enough memory|out of memory/i;
const LOST = /device (is|was) lost/i;

function failure(message: string, cause: unknown): GpuError {
  if (cause instanceof GPUOutOfMemoryError || OUT_OF_MEMORY.test(message)) {
    return new GpuError("The GPU ran out of memory", { cause });
  }
  if (LOST.test(message)) return new GpuError("The GPU was lost, as when its driver resets", { cause });
  return new GpuError(`The GPU failed: ${message.trim()}`, { cause });
}

export class Device implements Disposable {
  readonly limits: GpuLimits;
  readonly #modules = new Map<string, GPUShaderModule>();
  readonly #pipelines = new Map<string, GPUComputePipeline>();
  #lost?: GpuError;

  /** `mostBytes` lowers the limits on a buffer and a texture. */
  constructor(readonly handle: GPUDevice, readonly name: string, mostBytes = Infinity) {
    const { maxStorageBufferBindingSize, maxBufferSize, maxTextureDimension2D } = handle.limits;
    // WebGPU states no limit on a texture's bytes. That on a buffer is the largest allocation that is known to work.
    const textureBytes = Math.min(mostBytes, maxBufferSize);
    const bindingBytes = Math.min(textureBytes, maxStorageBufferBindingSize);
    this.limits = { bindingBytes, textureBytes, textureSide: maxTextureDimension2D };
    handle.lost.then((cause) => this.#lost = failure("The device was lost", cause));
    this.#watch();
  }

  get isLost(): boolean {
    return this.#lost !== undefined;
  }

  /** Compiled once for the device's life. */
  pipeline(code: string, entryPoint: string): GPUComputePipeline {
    const module = this.#modules.get(code) ?? this.handle.createShaderModule({ code });
    this.#modules.set(code, module);
    const pipeline = this.#pipelines.get(entryPoint + code) ??
      this.handle.createComputePipeline({ layout: "auto", compute: { module, entryPoint } });
    this.#pipelines.set(entryPoint + code, pipeline);
    return pipeline;
  }

  /** Throws if anything has failed since the last check. Without it, a bad shader is silent. */
  async check(): Promise<void> {
    const popped = SCOPES.map(() => this.handle.popErrorScope());
    this.#watch();
    const error = (await Promise.all(popped)).find(Boolean);
    if (error) throw await this.#named(error);
    if (this.#lost) throw this.#lost;
  }

  /** Runs `work`, in which a lost device or a full one shows as whatever exception the runtime picks. */
  async guarded<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof RunError) throw error;
      await this.check();
      throw await this.#named(error as Error);
    }
  }

  [Symbol.dispose](): void {
    this.handle.destroy();
  }

  /** A loss is told in a task of its own, after the first faults that it causes. */
  async #named(error: GPUError | Error): Promise<GpuError> {
    await new Promise((resolve) => setTimeout(resolve));
    return this.#lost ?? failure(error.message, error);
  }

  #watch(): void {
    for (const scope of SCOPES.toReversed()) this.handle.pushErrorScope(scope);
  }
}
