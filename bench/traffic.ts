/** What one iteration asks of a GPU, beside the least that the algorithm needs. It holds for any adapter. */
import { Gpu } from "../solver/backend/webgpu/gpu.ts";
import { gpuBackend } from "../solver/backend/webgpu/gpu_backend.ts";
import { findAdapter } from "../solver/backend/webgpu/open.ts";
import { Workspace } from "../solver/host/workspace.ts";
import type { BlockMatrix } from "../solver/host/block_matrix.ts";
import { stepsOf } from "../solver/linear/conjugate_gradients.ts";
import { buildHierarchy, type Hierarchy } from "../solver/linear/hierarchy.ts";
import { rowScalesOf } from "../solver/linear/row_scales.ts";
import { multigridIteration, smootherDegree } from "../solver/linear/v_cycle.ts";
import { plateMatrix, plateSystem } from "./plate_system.ts";
import { fixed, printTable } from "./runs.ts";

/** Unpadded block CSR in f32, with every vector pass fused into a product that is next to it. */
function least({ matrix, levels, lower, upper }: Hierarchy): { bytes: number; dispatches: number } {
  const product = ({ values, indices, rows, columns, height, width }: BlockMatrix, moreVectors = 0): number =>
    4 * (values.length + indices.length + rows + columns * width + (1 + moreVectors) * rows * height);
  // The recurrence: A's low part, and z, r and q for the dots (3), p (3), q's low part (1), x and r (11).
  let bytes = product(matrix, 18) + 4 * matrix.values.length + product(lower) + product(upper);
  let dispatches = 4 + 2;
  levels.forEach((level, depth) => {
    const steps = 2 * smootherDegree(depth) - 1;
    bytes += steps * product(level.matrix, 2) + product(level.matrix, 1) + product(level.restrictor) +
      product(level.prolongator, 1);
    dispatches += steps + 3;
  });
  return { bytes, dispatches };
}

export async function traffic(): Promise<void> {
  const adapter = await findAdapter().catch(() => undefined);
  if (!adapter) return console.log("\nThere is no WebGPU adapter.");
  using workspace = new Workspace();
  const { matrix, coarsening, load } = plateMatrix(workspace, await plateSystem(1e6));
  const hierarchy = buildHierarchy(workspace, matrix, coarsening());
  using device = await adapter.open();
  const gpu = new Gpu(device);
  using backend = gpuBackend(workspace, gpu);
  const iteration = multigridIteration(backend, hierarchy, rowScalesOf(hierarchy.inverseDiagonal).scale);
  const { recurrence, batch } = iteration;
  const steps = stepsOf(iteration);
  recurrence.start(load, 0, 0);
  await recurrence.repeat(steps, 1);
  const before = { ...gpu.counts };
  await recurrence.repeat(steps, batch);
  const each = (key: keyof typeof before): number => (gpu.counts[key]! - before[key]!) / batch;
  const needed = least(hierarchy);
  printTable(`One iteration on the plate of ${load.length.toLocaleString("en")} unknowns`, [
    ["", "Lodestone", "The least"],
    ["Megabytes moved", fixed(each("bytes") / 1e6, 0), fixed(needed.bytes / 1e6, 0)],
    ["Dispatches", each("dispatches"), needed.dispatches],
    ["Read-backs", fixed(each("readBacks"), 3), "0"],
    ["Buffers allocated", each("buffers"), 0],
    [`Milliseconds on ${adapter.name}`, fixed(1000 * each("seconds"), 1), ""],
  ]);
}
