/** The solver's phases on both backends, and its kernels beside a plain copy of memory. */
import { cpuBackend } from "../solver/backend/cpu/cpu_backend.ts";
import { chooseSolver } from "../solver/linear/choose_solver.ts";
import type { SolverContext } from "../solver/linear/solver.ts";
import { assemble } from "../solver/fem/assembly.ts";
import { gradientForm } from "../solver/fem/forms.ts";
import { Space } from "../solver/fem/space.ts";
import { Workspace } from "../solver/host/workspace.ts";
import { galerkin, multiply, transpose } from "../solver/host/block_matrix.ts";
import { SILENT } from "../solver/log.ts";
import { Stopwatch } from "../solver/stopwatch.ts";
import { plateSystem } from "./plate_system.ts";
import { fixed, printTable } from "./runs.ts";
import { matrixOf } from "./system_matrix.ts";

const FEW = { n: 3, warmup: 1 };
const hasGpu = Boolean(await navigator.gpu?.requestAdapter());
const small = await plateSystem(2e5);
const large = await plateSystem(1e6);

Deno.bench("assembly, 200,000 unknowns", FEW, (timer) => {
  using workspace = new Workspace();
  workspace.expect(2e5);
  timer.start();
  assemble(new Space(workspace, small.body.mesh, 2, small.constraints), gradientForm(small.body));
  timer.end();
});

for (const backend of ["cpu", "gpu"] as const) {
  for (const phase of ["set-up", "solve"]) {
    Deno.bench(`${phase}, 200,000 unknowns (${backend})`, {
      ...FEW,
      group: phase,
      ignore: backend === "gpu" && !hasGpu,
    }, async (timer) => {
      using workspace = new Workspace();
      const { matrix, coarsening, load } = matrixOf(workspace, small);
      const context: SolverContext = {
        workspace,
        backend,
        tolerance: 1e-8,
        log: SILENT,
        stopwatch: new Stopwatch(),
      };
      if (phase === "set-up") timer.start();
      using solver = await chooseSolver(matrix, coarsening, context);
      if (phase === "solve") {
        timer.start();
        await solver.solve([{ load }], context);
      }
      timer.end();
    });
  }
}

/** Each kernel on a million unknowns, with the bytes that it must read and write. */
function kernels(workspace: Workspace): [string, number, () => unknown][] {
  const { matrix, coarsening, load } = matrixOf(workspace, large);
  const backend = cpuBackend(workspace);
  const size = load.length;
  const [x, y] = [0, 1].map(() => workspace.copy(Float64Array, load));
  const [u, b, d, out] = [0, 1, 2, 3].map(() => backend.vector(x, 2, 1));
  const [p] = coarsening().prolongators;
  const r = transpose(workspace, p);
  const pattern = 4 * (matrix.indices.length + matrix.rows);
  const entries = matrix.values.length;
  const source = Float64Array.from(matrix.values);
  const target = source.slice();
  // Rounding a matrix frees its values.
  const copy = { ...matrix, values: workspace.copy(Float64Array, matrix.values) };
  const exact = backend.matrix(matrix, 1, true);
  const recurrence = backend.recurrence(exact, b, d);
  recurrence.start(x, 0, 0);
  recurrence.updateDirection();
  recurrence.multiply();
  return [
    ["memory copy, one thread", 16 * entries, () => target.set(source)],
    ["f64 product", pattern + 8 * entries + 16 * size, () => multiply(workspace, matrix, x, y)],
    ["Gauss-Seidel sweep", pattern + 8 * entries + 14 * size, backend.plain.sweeps!(exact).backward(b, out)],
    [
      "f32 smoothing step",
      pattern + 4 * entries + 16 * size,
      backend.plain.smooth(backend.matrix(copy, 1), d, 0.5, u, b, out),
    ],
    ["update of x and r", 52 * size, recurrence.advance],
    ["Galerkin product", 1.25 * (pattern + 8 * entries) + 24 * p.indices.length, () => {
      using _ = workspace.scope();
      galerkin(workspace, r, matrix, p);
    }],
  ];
}

// The bench's own table has no column for bandwidth, so each kernel's best time is kept for one at the end.
const workspace = new Workspace();
const rates: [string, string][] = [];
for (const [row, [name, bytes, run]] of kernels(workspace).entries()) {
  let best = Infinity;
  Deno.bench(`${name}, 1M unknowns`, { n: 20, warmup: 3 }, () => {
    const start = performance.now();
    run();
    best = Math.min(best, performance.now() - start);
    rates[row] = [name, fixed(bytes / best / 1e6, 1)];
  });
}
globalThis.addEventListener("unload", () => {
  workspace[Symbol.dispose]();
  if (rates.length > 0) printTable("Bandwidth", [["Kernel", "GB/s"], ...rates.filter(Boolean)]);
});
