import assert from "node:assert/strict";
import { Workspace } from "../../../solver/host/workspace.ts";
import { chooseSolver } from "../../../solver/linear/choose_solver.ts";
import { assertNear } from "../../support/assertions.ts";
import { withEveryMethod } from "../../support/backends.ts";
import { laplacian, solverContext, wave } from "../../support/laplacian.ts";

const SIDE = 50;
const slow = wave(SIDE, 1, 1);
const quick = wave(SIDE, 30, 17);
const none = new Float64Array(SIDE ** 2);

function assertSolution(actual, expected, factor = 1) {
  expected.forEach((value, i) => assertNear(actual[i], factor * value, 1e-7, 1));
}

async function prepared(options) {
  const resources = new DisposableStack();
  const workspace = resources.use(new Workspace(1));
  const { matrix, coarsening } = laplacian(workspace, SIDE);
  const context = solverContext(workspace, options);
  const solver = resources.use(await chooseSolver(matrix, coarsening, context));
  return { workspace, matrix, context, solver, [Symbol.dispose]: () => resources.dispose() };
}

withEveryMethod(
  "several loads are solved in one call, and the facts are those of that call",
  async (options) => {
    using system = await prepared(options);
    const { solver, context } = system;
    const all = await solver.solve([{ load: slow.load }, { load: none }, { load: quick.load }], context);
    [slow.x, none, quick.x].forEach((expected, k) => assertSolution(all.solutions[k], expected));
    const iterations = [];
    for (const load of [slow.load, quick.load, none]) {
      iterations.push((await solver.solve([{ load }], context)).facts.iterations);
    }
    assert.deepEqual([all.facts.iterations, iterations[2]], [Math.max(...iterations), 0]);
  },
);

withEveryMethod("a good guess saves iterations, and a bad one costs no accuracy", async (options) => {
  using system = await prepared(options);
  const near = slow.x.map((value, i) => value + 1e-6 * quick.x[i]);
  const iterations = [];
  for (const guess of [slow.x, near, undefined, quick.x.map((value) => 1e9 * value)]) {
    const { solutions, facts } = await system.solver.solve([{ load: slow.load, guess }], system.context);
    assertSolution(solutions[0], slow.x);
    iterations.push(facts.iterations);
  }
  assert(iterations[0] === 0 && iterations[1] < iterations[2], `${iterations}`);
  const { solutions } = await system.solver.solve([{ load: none, guess: slow.x }], system.context);
  assert.deepEqual(solutions, [none]);
});

withEveryMethod("an update takes the matrix's new values, and no more memory", async (options) => {
  using system = await prepared(options);
  const { workspace, matrix, solver, context } = system;
  const tops = new Set();
  for (let step = 1; step <= 3; step++) {
    using _ = workspace.scope();
    matrix.values.forEach((value, k) => matrix.values[k] = 3 * value);
    await solver.update(context);
    assertSolution((await solver.solve([{ load: slow.load }], context)).solutions[0], slow.x, 3 ** -step);
    tops.add(workspace.allocate(Float64Array, 1e6).byteOffset);
  }
  assert.equal(tops.size, 1);
});

Deno.test("a solver reports to the context of each call", async () => {
  using system = await prepared({});
  const messages = [];
  const later = solverContext(system.workspace);
  later.log.progress = (message) => messages.push(message);
  await system.solver.solve([{ load: slow.load }], later);
  assert.match(messages[0], /^Solving: 1 iteration/);
  assert(later.stopwatch.seconds.solve > 0 && system.context.stopwatch.seconds.solve === 0);
});
