/** The backend that runs each step at once, with the WebAssembly kernels. */
import type { BlockMatrix } from "../../host/block_matrix.ts";
import type { KernelArguments } from "../../host/kernel_call.ts";
import type { Workspace } from "../../host/workspace.ts";
import { counted } from "../../wording.ts";
import type { Backend, Step } from "../backend.ts";
import { CpuRecurrence } from "./cpu_recurrence.ts";

/** What kernels/product_f32.ts does with M x. */
const ProductMode = { set: 0, add: 1, residual: 2, smooth: 3 } as const;

/** `factor · source`, rounded. */
interface CpuMatrix extends Omit<BlockMatrix, "values"> {
  readonly source: BlockMatrix;
  readonly factor: number;
  readonly values: Float32Array;
}

export function cpuBackend(workspace: Workspace): Backend<Float32Array, CpuMatrix> {
  function narrow(values: Float64Array, factor: number): Float32Array {
    const out = workspace.allocate(Float32Array, values.length);
    workspace.run("narrow", values.length, { values, factor, out });
    return out;
  }
  function product(matrix: CpuMatrix, operands: Omit<KernelArguments<"productF32">, "matrix">): Step {
    const parameters = { matrix, ...operands };
    return () => workspace.run("productF32", matrix.rows, parameters);
  }
  return {
    name: "cpu",
    device: `CPU, ${counted(workspace.threads, "thread")}`,
    batch: 1,
    vector: (nodes, size, values, factor = 1) =>
      values ? narrow(values, factor) : workspace.zeros(Float32Array, nodes * size),
    matrix(source, factor, exact): CpuMatrix {
      const values = narrow(source.values, factor);
      // The CPU is the last resort, so nothing will need the f64 values again.
      if (!exact) workspace.free(source.values);
      return { ...source, source, factor, values };
    },
    multiply: (matrix, x, out, add) =>
      product(matrix, { mode: add ? ProductMode.add : ProductMode.set, x, out, weight: 0 }),
    residual: (matrix, x, b, out) => product(matrix, { mode: ProductMode.residual, x, out, b, weight: 0 }),
    smooth: (matrix, d, weight, x, b, out) =>
      x
        ? product(matrix, { mode: ProductMode.smooth, x, out, b, d, weight })
        : () => workspace.run("scaleF32", out.length, { d, b, weight, out }),
    restrict(restrictor, d, weight, x, b, out): Step {
      const restrict = product(restrictor, { mode: ProductMode.set, x, out: b, weight: 0 });
      return () => {
        restrict();
        workspace.run("scaleF32", out.length, { d, b, weight, out });
      };
    },
    recurrence: ({ source, factor }, r, z) => new CpuRecurrence(workspace, source, factor, r, z),
    ready: () => Promise.resolve(),
    [Symbol.dispose]: () => {},
  };
}
