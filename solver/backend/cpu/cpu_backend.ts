/** The backend that runs each step at once, with the WebAssembly kernels. */
import type { BlockMatrix } from "../../host/block_matrix.ts";
import { LANES } from "../../host/bundles.ts";
import type { KernelArguments } from "../../host/kernel_call.ts";
import type { Workspace } from "../../host/workspace.ts";
import { counted } from "../../wording.ts";
import { type Backend, type BundleMap, inSequence, type Products, type Step } from "../backend.ts";
import { CpuRecurrence } from "./cpu_recurrence.ts";
import { cpuSweeps, type SweepOrder, sweepOrderOf } from "./gauss_seidel.ts";

/** What kernels/product_f32.ts does with M x. */
const ProductMode = { set: 0, add: 1, residual: 2, smooth: 3 } as const;

/** `factor · source`. An exact one is that matrix itself, with an order to sweep it in. Any other is rounded. */
interface CpuMatrix {
  readonly source: BlockMatrix;
  readonly factor: number;
  readonly order?: SweepOrder;
  readonly rounded?: KernelArguments<"productF32">["matrix"];
}

function cpuProducts(workspace: Workspace, lanes: number): Products<Float32Array, CpuMatrix> {
  function product(matrix: CpuMatrix, operands: Omit<KernelArguments<"productF32">, "matrix">): Step {
    const parameters = { matrix: matrix.rounded!, ...operands };
    const kernel = lanes === 1 ? "productF32" : "bundleProductF32";
    return () => workspace.run(kernel, matrix.source.rows, parameters);
  }
  function scale(operands: KernelArguments<"scaleF32">): Step {
    return () => workspace.run(lanes === 1 ? "scaleF32" : "scaleBundleF32", operands.d.length, operands);
  }
  return {
    zeros: (nodes, size) => workspace.zeros(Float32Array, nodes * size * lanes),
    multiply: (matrix, x, out, add) =>
      product(matrix, { mode: add ? ProductMode.add : ProductMode.set, x, out, weight: 0 }),
    residual: (matrix, x, b, out) => product(matrix, { mode: ProductMode.residual, x, out, b, weight: 0 }),
    smooth: (matrix, d, weight, x, b, out) =>
      x ? product(matrix, { mode: ProductMode.smooth, x, out, b, d, weight }) : scale({ d, b, weight, out }),
    restrict: (restrictor, d, weight, x, b, out) =>
      inSequence([
        product(restrictor, { mode: ProductMode.set, x, out: b, weight: 0 }),
        scale({ d, b, weight, out }),
      ]),
    sweeps: ({ source, factor, order }) => cpuSweeps(workspace, source, factor, order!, lanes),
  };
}

/** On the CPU, the host's arrays are the backend's. */
export function cpuBundleMap(input: Float32Array, steps: readonly Step[], output: Float32Array): BundleMap {
  return { input, output, run: () => Promise.resolve(inSequence(steps)()) };
}

export function cpuBackend(workspace: Workspace): Backend<Float32Array, CpuMatrix> {
  function narrow(values: Float64Array, factor: number): Float32Array {
    const out = workspace.allocate(Float32Array, values.length);
    workspace.run("narrow", values.length, { values, factor, out });
    return out;
  }
  return {
    name: "cpu",
    device: `CPU, ${counted(workspace.threads, "thread")}`,
    batch: 1,
    plain: cpuProducts(workspace, 1),
    bundled: cpuProducts(workspace, LANES),
    vector: (values, _size, factor) => narrow(values, factor),
    matrix(source, factor, exact): CpuMatrix {
      if (exact) return { source, factor, order: sweepOrderOf(workspace, source) };
      const rounded = { ...source, values: narrow(source.values, factor) };
      // The CPU is the last resort, so nothing will need the f64 values again.
      workspace.free(source.values);
      return { source, factor, rounded };
    },
    recurrence: ({ source, factor }, r, z) => new CpuRecurrence(workspace, source, factor, r, z),
    bundleMap: (_matrix, r, steps, z) => cpuBundleMap(r, steps, z),
    ready: () => Promise.resolve(),
    [Symbol.dispose]: () => {},
  };
}
