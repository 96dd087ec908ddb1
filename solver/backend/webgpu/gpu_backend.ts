/** The backend that records each step as compute dispatches. */
import type { Workspace } from "../../host/workspace.ts";
import type { Backend, Recurrence, Status, Step } from "../backend.ts";
import { type Dispatch, type Gpu, STATE_BYTES } from "./gpu.ts";
import { GROUP, productShader, RECURRENCE_SHADER, REDUCE_SHADER, wideProductShader } from "./shaders.ts";
import { type GpuMatrix, paddedIndex, splitVector, uploadMatrix } from "./upload.ts";

type Bindings = Readonly<Record<number, GPUBuffer>>;

/** A read-back costs about 11 ms, while an iteration after convergence costs next to nothing. */
const BATCH = 8;
/** Enough workgroups to fill a large GPU, and few enough for one workgroup to add up. */
const MAX_PARTIALS = 512;
const STATES = ["running", "converged", "stalled"] as const;

function inSequence(steps: readonly Step[]): Step {
  return () => steps.forEach((step) => step());
}

function sizeOf(...buffers: readonly GPUBuffer[]): number {
  return buffers.reduce((sum, buffer) => sum + buffer.size, 0);
}

/** The Piece of product.wgsl. */
function pieceUniform(gpu: Gpu, first: number, rows: number, weight: number): GPUBuffer {
  const words = Int32Array.of(first, rows, 0);
  new Float32Array(words.buffer)[2] = weight;
  return gpu.upload(words, GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST);
}

/** One dispatch for each piece of the matrix. `vectors` are the bindings from 5 on. */
function product(gpu: Gpu, matrix: GpuMatrix, entry: string, vectors: Bindings, weight = 0): Step {
  const wide = entry === "multiplyWide";
  const shader = (wide ? wideProductShader : productShader)(matrix.shape);
  const vectorBytes = sizeOf(...Object.values(vectors)) + (entry === "add" ? vectors[6].size : 0);
  return inSequence(
    matrix.pieces.map(({ first, rows, headers, columns, tiles, lowTiles, tileBytes, indexBytes }) =>
      gpu.step({
        shader,
        entry,
        bindings: {
          ...{ 1: pieceUniform(gpu, first, rows, weight), 2: headers, 3: columns, 4: tiles },
          ...vectors,
          ...(wide ? { 9: lowTiles! } : {}) as Dispatch["bindings"],
        },
        invocations: rows,
        bytes: (wide ? 2 : 1) * tileBytes + indexBytes + vectorBytes * rows / matrix.rows,
      })
    ),
  );
}

function gpuRecurrence(gpu: Gpu, matrix: GpuMatrix, r: GPUBuffer, z: GPUBuffer): Recurrence {
  const [p, q, qLow, x, xLow, rLow] = Array.from({ length: 6 }, () => gpu.buffer(r.size));
  const size = matrix.shape.height;
  const floats = r.size / 4;
  const quads = floats / 4;
  const partials = gpu.buffer(8 * Math.min(MAX_PARTIALS, Math.ceil(quads / (16 * GROUP))));
  const statusBox = gpu.mailbox(STATE_BYTES);
  const solutionBox = gpu.mailbox(2 * r.size);
  const high = new Float32Array(floats);
  const low = new Float32Array(floats);

  const update = (entry: string, bindings: Bindings, passes: number): Step =>
    gpu.step({ shader: RECURRENCE_SHADER, entry, bindings, invocations: quads, bytes: passes * r.size });
  const reduce = (vectors: Bindings, finish: string): Step[] => {
    const shader = REDUCE_SHADER;
    const bytes = sizeOf(...Object.values(vectors));
    return [
      gpu.step({
        shader,
        entry: "twoDots",
        bindings: { ...vectors, 4: partials },
        invocations: GROUP * partials.size / 8,
        bytes,
      }),
      gpu.step({
        shader,
        entry: finish,
        bindings: { 4: partials },
        invocations: GROUP,
        bytes: partials.size,
      }),
    ];
  };
  return {
    start(load, relative, absolute): void {
      splitVector(load, size, 1, high, low);
      gpu.write(r, high);
      gpu.write(rLow, low);
      high.fill(0);
      for (const vector of [x, xLow, p]) gpu.write(vector, high);
      gpu.write(gpu.state, Float32Array.of(0, 0, 0, relative, Math.min(absolute, 1e38), 0, 0, 0, 0, 0));
    },
    updateDirection: inSequence([
      ...reduce({ 1: z, 2: r, 3: q }, "findBeta"),
      update("updateDirection", { 1: z, 2: p }, 3),
    ]),
    multiply: inSequence([
      product(gpu, matrix, "multiplyWide", { 5: p, 6: q, 10: qLow }),
      ...reduce({ 1: p, 2: q, 3: r }, "findAlpha"),
    ]),
    advance: update("advance", { 2: p, 3: q, 4: qLow, 5: x, 6: r, 7: rLow, 8: xLow }, 11),
    repeat: (steps, times) =>
      gpu.guarded(async (): Promise<Status> => {
        gpu.submit(steps, times);
        const state = await gpu.read(statusBox, [gpu.state], true);
        const [phase, iterations] = new Uint32Array(state);
        const [first, last] = new Float32Array(state, 20);
        return { state: STATES[phase], iterations, first, last };
      }),
    solution: () =>
      gpu.guarded(async () => {
        const parts = new Float32Array(await gpu.read(solutionBox, [x, xLow]));
        const solution = new Float64Array(matrix.rows * size);
        for (let i = 0; i < solution.length; i++) {
          solution[i] = parts[paddedIndex(i, size)] + parts[floats + paddedIndex(i, size)];
        }
        return solution;
      }),
  };
}

/** The backend owns `gpu`, and destroys it on disposal. */
export function gpuBackend(workspace: Workspace, gpu: Gpu, device: string): Backend<GPUBuffer, GpuMatrix> {
  return {
    name: "gpu",
    device,
    batch: BATCH,
    vector(nodes, size, values, factor = 1): GPUBuffer {
      const floats = paddedIndex(nodes * size, size);
      if (!values) return gpu.buffer(4 * floats);
      const rounded = new Float32Array(floats);
      splitVector(values, size, factor, rounded);
      return gpu.upload(rounded);
    },
    matrix: (matrix, factor, exact = false) => uploadMatrix(gpu, workspace, matrix, factor, exact),
    multiply: (matrix, x, out, add) => product(gpu, matrix, add ? "add" : "multiply", { 5: x, 6: out }),
    residual: (matrix, x, b, out) => product(gpu, matrix, "residual", { 5: x, 6: out, 7: b }),
    smooth: (matrix, d, weight, x, b, out) =>
      x ? product(gpu, matrix, "relax", { 5: x, 6: out, 7: b, 8: d }, weight) : gpu.step({
        shader: productShader(matrix.shape),
        entry: "relaxFromZero",
        bindings: { 1: pieceUniform(gpu, 0, matrix.rows, weight), 6: out, 7: b, 8: d },
        invocations: matrix.rows,
        bytes: sizeOf(out, b, d),
      }),
    recurrence: (matrix, r, z) => gpuRecurrence(gpu, matrix, r, z),
    ready: () => gpu.guarded(() => gpu.check()),
    [Symbol.dispose]: () => gpu[Symbol.dispose](),
  };
}
