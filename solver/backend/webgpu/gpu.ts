/** What one solver has on a device: its buffers and textures, which disposal frees, and its submissions. */
import type { HostArray } from "../../host/heap.ts";
import type { Step } from "../backend.ts";
import { type Device, GpuError } from "./device.ts";
import { GROUP, LINE } from "./shaders.ts";

/** The work that the GPU has been given so far. */
export interface GpuCounts {
  dispatches: number;
  /** Bytes that the dispatches read and write, each buffer counted once per dispatch. */
  bytes: number;
  /** The steps that lanes take in matrix products, and those of them that meet a tile and not padding. */
  slots: number;
  tiles: number;
  readBacks: number;
  /** The buffers and textures, and their bytes. */
  buffers: number;
  memory: number;
  /**
   * From the submission of iterations to their read-back, by the host's clock. The device's own timestamps
   * are in ticks of a length that Deno does not give.
   */
  seconds: number;
}

export interface Dispatch {
  readonly shader: string;
  readonly entry: string;
  /** The buffers and textures that the entry point uses, by binding. The state, binding 0, is added. */
  readonly bindings: Readonly<Record<number, GPUBuffer | GPUTexture>>;
  readonly invocations: number;
  /** As in GpuCounts. */
  readonly bytes: number;
  readonly slots?: number;
  readonly tiles?: number;
}

/** The State of common.wgsl, rounded up. */
export const STATE_BYTES = 48;

/** A texel has a word for each letter before the "32uint" of its format. */
export function texelBytes({ format }: GPUTexture): number {
  return 4 * format.indexOf("32");
}

export class Gpu implements Disposable {
  readonly counts: GpuCounts = {
    dispatches: 0,
    bytes: 0,
    slots: 0,
    tiles: 0,
    readBacks: 0,
    buffers: 0,
    memory: 0,
    seconds: 0,
  };
  readonly state: GPUBuffer;
  readonly #handle: GPUDevice;
  readonly #owned: (GPUBuffer | GPUTexture)[] = [];
  #pass?: GPUComputePassEncoder;

  constructor(readonly device: Device) {
    this.#handle = device.handle;
    this.state = this.buffer(STATE_BYTES);
  }

  /** A zeroed buffer, by default for storage. */
  buffer(bytes: number, usage?: number): GPUBuffer {
    const { bindingBytes } = this.device.limits;
    if (usage === undefined && bytes > bindingBytes) {
      throw new GpuError(
        `The GPU is too small for this model: it needs a buffer of ${Math.ceil(bytes / 2 ** 20)} MiB, and ` +
          `may have ${Math.floor(bindingBytes / 2 ** 20)} MiB`,
      );
    }
    usage ??= GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST | GPUBufferUsage.COPY_SRC;
    const size = Math.max(48, Math.ceil(bytes / 16) * 16);
    return this.#own(this.#handle.createBuffer({ size, usage }), size);
  }

  /** A buffer for `read` to copy into. */
  mailbox(bytes: number): GPUBuffer {
    return this.buffer(bytes, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
  }

  write(buffer: GPUBuffer, data: HostArray, offset = 0): GPUBuffer {
    this.#handle.queue.writeBuffer(buffer, offset, data as BufferSource);
    return buffer;
  }

  upload(data: HostArray, usage?: number): GPUBuffer {
    return this.write(this.buffer(data.byteLength, usage), data);
  }

  /** A texture with `channels` words in a texel. */
  texture(width: number, height: number, channels: number): GPUTexture {
    const texture = this.#handle.createTexture({
      size: [width, height],
      format: `${"rgba".slice(0, channels)}32uint` as GPUTextureFormat,
      usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
    });
    return this.#own(texture, 4 * channels * width * height);
  }

  /** Fills `height` lines of a texture, from line `top` on, with the bits that `data` begins with. */
  writeLines(texture: GPUTexture, top: number, height: number, data: Float32Array): void {
    const bytesPerRow = texture.width * texelBytes(texture);
    const lines = data.subarray(0, height * bytesPerRow / 4) as BufferSource;
    this.#handle.queue.writeTexture({ texture, origin: [0, top] }, lines, { bytesPerRow }, [
      texture.width,
      height,
    ]);
  }

  /** Until a submission, the driver keeps a second copy of all that was written. */
  flush(): void {
    this.#handle.queue.submit([]);
  }

  /** Binds a dispatch once, and gives the step that records it. */
  step({ shader, entry, bindings, invocations, bytes, slots = 0, tiles = 0 }: Dispatch): Step {
    const { counts } = this;
    const pipeline = this.device.pipeline(shader, entry);
    const group = this.#handle.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: Object.entries({ 0: this.state, ...bindings })
        .map(([binding, bound]: [string, GPUBuffer | GPUTexture]) => ({
          binding: Number(binding),
          resource: "size" in bound ? { buffer: bound } : bound.createView(),
        })),
    });
    const groups = Math.ceil(invocations / GROUP);
    return () => {
      this.#pass!.setPipeline(pipeline);
      this.#pass!.setBindGroup(0, group);
      this.#pass!.dispatchWorkgroups(Math.min(groups, LINE), Math.ceil(groups / LINE));
      counts.dispatches++;
      counts.bytes += bytes;
      counts.slots += slots;
      counts.tiles += tiles;
    };
  }

  /** Submits `steps` `times` over. Each time is a submission of its own: Windows resets a GPU after 2 s. */
  submit(steps: readonly Step[], times: number): void {
    for (let time = 0; time < times; time++) {
      const encoder = this.#handle.createCommandEncoder();
      this.#pass = encoder.beginComputePass();
      for (const step of steps) step();
      this.#pass.end();
      this.#handle.queue.submit([encoder.finish()]);
    }
  }

  /** The contents of `sources`, one after another. */
  async read(mailbox: GPUBuffer, sources: readonly GPUBuffer[]): Promise<ArrayBuffer> {
    const encoder = this.#handle.createCommandEncoder();
    let offset = 0;
    for (const source of sources) {
      encoder.copyBufferToBuffer(source, 0, mailbox, offset, source.size);
      offset += source.size;
    }
    this.#handle.queue.submit([encoder.finish()]);
    await this.device.check();
    await mailbox.mapAsync(GPUMapMode.READ);
    const contents = mailbox.getMappedRange().slice(0);
    mailbox.unmap();
    this.counts.readBacks++;
    return contents;
  }

  /** Left to the garbage collector, which sees only their small handles, they would pile up in a sweep. */
  [Symbol.dispose](): void {
    for (const resource of this.#owned.splice(0)) resource.destroy();
  }

  #own<Resource extends GPUBuffer | GPUTexture>(resource: Resource, bytes: number): Resource {
    this.#owned.push(resource);
    this.counts.buffers++;
    this.counts.memory += bytes;
    return resource;
  }
}
