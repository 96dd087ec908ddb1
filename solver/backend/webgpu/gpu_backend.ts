/** The backend that records each step as compute dispatches. */
import type { Workspace } from "../../host/workspace.ts";
import type { Backend } from "../backend.ts";
import type { Gpu } from "./gpu.ts";
import { gpuRecurrence } from "./gpu_recurrence.ts";
import { product, relaxFromZero } from "./products.ts";
import { paddedIndex, splitVector } from "./tiles.ts";
import { type GpuMatrix, uploadMatrix } from "./upload.ts";

/** A read-back costs about 11 ms, while an iteration after convergence costs only the start of its threads. */
const BATCH = 8;

/** The backend owns `gpu`, and frees its memory on disposal. */
export function gpuBackend(workspace: Workspace, gpu: Gpu): Backend<GPUBuffer, GpuMatrix> {
  return {
    name: "gpu",
    device: gpu.device.name,
    batch: BATCH,
    vector(nodes, size, values, factor = 1): GPUBuffer {
      const floats = paddedIndex(nodes * size, size);
      if (!values) return gpu.buffer(4 * floats);
      const rounded = new Float32Array(floats);
      splitVector(values, size, factor, rounded);
      return gpu.upload(rounded);
    },
    matrix: (matrix, factor, exact = false) => uploadMatrix(gpu, workspace, { matrix, factor, exact }),
    multiply: (matrix, x, out, add) => product(gpu, matrix, add ? "add" : "multiply", { 4: x, 5: out }),
    residual: (matrix, x, b, out) => product(gpu, matrix, "residual", { 4: x, 5: out, 6: b }),
    smooth: (matrix, d, weight, x, b, out) =>
      x
        ? product(gpu, matrix, "relax", { 4: x, 5: out, 6: b, 7: d }, weight)
        : relaxFromZero(gpu, matrix, { 5: out, 6: b, 7: d }, weight),
    restrict: (restrictor, d, weight, x, b, out) =>
      product(gpu, restrictor, "restrictAndRelax", { 4: x, 5: b, 7: d, 8: out }, weight),
    recurrence: (matrix, r, z) => gpuRecurrence(gpu, matrix, r, z),
    ready: () => gpu.device.guarded(() => gpu.device.check()),
    [Symbol.dispose]: () => gpu[Symbol.dispose](),
  };
}
