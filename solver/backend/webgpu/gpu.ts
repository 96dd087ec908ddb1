/** One WebGPU device: its buffers, pipelines and submissions, with every failure turned into an error. */
import { RunError } from "../../errors.ts";
import type { HostArray } from "../../host/heap.ts";
import type { Step } from "../backend.ts";
import { GROUP, LINE } from "./shaders.ts";

/** The GPU is missing, too small or failing. The CPU can take over. */
export class GpuError extends RunError {}

/** The work that the GPU has been given so far. */
export interface GpuCounts {
  dispatches: number;
  /** Bytes that the dispatches read and write, each buffer counted once per dispatch. */
  bytes: number;
  readBacks: number;
  buffers: number;
  /** Device time in the compute passes, where the adapter has timestamp queries. */
  seconds?: number;
}

export interface Dispatch {
  readonly shader: string;
  readonly entry: string;
  /** The buffers and textures that the entry point uses, by binding. The state, binding 0, is added. */
  readonly bindings: Readonly<Record<number, GPUBuffer | GPUTextureView>>;
  readonly invocations: number;
  readonly bytes: number;
}

const SCOPES: readonly GPUErrorFilter[] = ["validation", "out-of-memory", "internal"];
/** The State of common.wgsl, rounded up. */
export const STATE_BYTES = 48;

export class Gpu implements Disposable {
  readonly counts: GpuCounts = { dispatches: 0, bytes: 0, readBacks: 0, buffers: 0 };
  readonly device: GPUDevice;
  /** The most that one binding may hold. */
  readonly bindingBytes: number;
  readonly state: GPUBuffer;
  readonly #pipelines = new Map<string, GPUComputePipeline>();
  readonly #clock?: { queries: GPUQuerySet; ticks: GPUBuffer };
  #pass?: GPUComputePassEncoder;
  #lost?: string;

  constructor(device: GPUDevice, bindingBytes = Infinity) {
    this.device = device;
    const { maxStorageBufferBindingSize, maxBufferSize } = device.limits;
    this.bindingBytes = Math.min(bindingBytes, maxStorageBufferBindingSize, maxBufferSize);
    device.lost.then(({ message }) => this.#lost = message || "no reason was given");
    for (const scope of SCOPES) device.pushErrorScope(scope);
    this.state = this.buffer(STATE_BYTES);
    if (device.features.has("timestamp-query")) {
      const ticks = this.buffer(16, GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC);
      this.#clock = { queries: device.createQuerySet({ type: "timestamp", count: 2 }), ticks };
    }
  }

  /** A zeroed buffer, by default for storage. */
  buffer(bytes: number, usage?: number): GPUBuffer {
    if (usage === undefined && bytes > this.bindingBytes) {
      throw new GpuError(
        `The GPU is too small for this model: it needs a buffer of ${Math.ceil(bytes / 2 ** 20)} MiB, and ` +
          `may have ${Math.floor(this.bindingBytes / 2 ** 20)} MiB`,
      );
    }
    this.counts.buffers++;
    usage ??= GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC;
    return this.device.createBuffer({ size: Math.max(48, Math.ceil(bytes / 16) * 16), usage });
  }

  /** A buffer for `read` to copy into, with room for the timestamps. */
  mailbox(bytes: number): GPUBuffer {
    return this.buffer(bytes + 16, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
  }

  write(buffer: GPUBuffer, data: HostArray): GPUBuffer {
    this.device.queue.writeBuffer(buffer, 0, data as BufferSource);
    return buffer;
  }

  upload(data: HostArray, usage?: number): GPUBuffer {
    return this.write(this.buffer(data.byteLength, usage), data);
  }

  /** A texture `width` texels wide, holding the bits of `data`. */
  texture(data: Float32Array, width: number, channels: number): GPUTextureView {
    const size = [width, data.length / (width * channels)];
    const format = `${"rgba".slice(0, channels)}32uint` as GPUTextureFormat;
    const texture = this.device.createTexture({
      size,
      format,
      usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
    });
    this.device.queue.writeTexture(
      { texture },
      data as BufferSource,
      { bytesPerRow: 4 * width * channels },
      size,
    );
    this.counts.buffers++;
    return texture.createView();
  }

  /** Binds a dispatch once, and gives the step that records it. */
  step({ shader, entry, bindings, invocations, bytes }: Dispatch): Step {
    const { device, counts } = this;
    const pipeline = this.#pipelines.get(entry + shader) ?? device.createComputePipeline({
      layout: "auto",
      compute: { module: device.createShaderModule({ code: shader }), entryPoint: entry },
    });
    this.#pipelines.set(entry + shader, pipeline);
    const group = device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: Object.entries({ 0: this.state, ...bindings })
        .map(([binding, bound]) => ({
          binding: Number(binding),
          resource: "size" in bound ? { buffer: bound } : bound,
        })),
    });
    const groups = Math.ceil(invocations / GROUP);
    return () => {
      this.#pass!.setPipeline(pipeline);
      this.#pass!.setBindGroup(0, group);
      this.#pass!.dispatchWorkgroups(Math.min(groups, LINE), Math.ceil(groups / LINE));
      counts.dispatches++;
      counts.bytes += bytes;
    };
  }

  /** Submits `steps` `times` over. Each time is a submission of its own: Windows resets a GPU after 2 s. */
  submit(steps: readonly Step[], times: number): void {
    for (let time = 0; time < times; time++) {
      const encoder = this.device.createCommandEncoder();
      const first = time === 0;
      const last = time === times - 1;
      const timestampWrites = this.#clock && (first || last)
        ? {
          querySet: this.#clock.queries,
          beginningOfPassWriteIndex: first ? 0 : undefined,
          endOfPassWriteIndex: last ? 1 : undefined,
        }
        : undefined;
      this.#pass = encoder.beginComputePass({ timestampWrites });
      for (const step of steps) step();
      this.#pass.end();
      if (this.#clock && last) encoder.resolveQuerySet(this.#clock.queries, 0, 2, this.#clock.ticks, 0);
      this.device.queue.submit([encoder.finish()]);
    }
  }

  /** The contents of `sources`, one after another. `timed` adds the last `submit` to the device time. */
  async read(mailbox: GPUBuffer, sources: readonly GPUBuffer[], timed = false): Promise<ArrayBuffer> {
    const encoder = this.device.createCommandEncoder();
    let offset = 0;
    for (const source of sources) {
      encoder.copyBufferToBuffer(source, 0, mailbox, offset, source.size);
      offset += source.size;
    }
    if (timed && this.#clock) encoder.copyBufferToBuffer(this.#clock.ticks, 0, mailbox, offset, 16);
    this.device.queue.submit([encoder.finish()]);
    await this.check();
    await mailbox.mapAsync(GPUMapMode.READ);
    const contents = mailbox.getMappedRange().slice(0);
    mailbox.unmap();
    this.counts.readBacks++;
    if (timed && this.#clock) {
      const [begin, end] = new BigUint64Array(contents, offset, 2);
      this.counts.seconds = (this.counts.seconds ?? 0) + Number(end - begin) / 1e9;
    }
    return contents;
  }

  /** Throws if anything has failed since the last check. Without it, a bad shader is silent. */
  async check(): Promise<void> {
    const errors = await Promise.all(SCOPES.map(() => this.device.popErrorScope()));
    if (this.#lost) throw new GpuError(`The GPU was lost: ${this.#lost}`);
    for (const scope of SCOPES) this.device.pushErrorScope(scope);
    const error = errors.find(Boolean);
    if (error) throw new GpuError(`The GPU failed: ${error.message.trim() || "it is out of memory"}`);
  }

  /** Runs `work`, in which a lost device shows as whatever exception the runtime picks. */
  async guarded<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof RunError) throw error;
      throw new GpuError(`The GPU failed: ${this.#lost ?? (error as Error).message}`, { cause: error });
    }
  }

  [Symbol.dispose](): void {
    this.device.destroy();
  }
}
