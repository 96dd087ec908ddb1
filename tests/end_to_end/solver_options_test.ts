import assert from "node:assert/strict";
import { join } from "node:path";
import { onBothBackends } from "../support/backends.ts";
import { ROOT } from "../support/environment.ts";
import { model, STEEL, svg } from "../support/models.ts";
import { attempt, solved } from "../support/run.ts";

const PLATE = [
  Deno.readTextFileSync(join(ROOT, "bench/plate/input.json")),
  join(ROOT, "bench/plate/geom.svg"),
];
const NO_FILES = ["-s", "--format", "onelab"];

Deno.test("results do not depend on the number of threads", async () => {
  const runs = [];
  for (const threads of [1, 3]) {
    runs.push(await solved(...PLATE, "-s", "--size", 0.6, "--backend", "cpu", "--threads", threads));
  }
  assert.deepEqual(runs.map(({ summary }) => summary.solver.device), ["CPU, 1 thread", "CPU, 3 threads"]);
  assert(runs[0].files["nodes.csv"] === runs[1].files["nodes.csv"]);
});

Deno.test("a small model starts no workers and looks for no GPU", async () => {
  const { summary: { solver }, stderr } = await solved(...PLATE, ...NO_FILES, "--size", 5);
  assert.deepEqual([solver.device, solver.reason, stderr], [
    "CPU, 1 thread",
    "too small to gain from a GPU",
    "",
  ]);
});

onBothBackends("a solve that cannot converge is an error, and writes nothing", async (backend) => {
  const part = svg('<rect width="30" height="10"/><rect id="jelly" x="10" width="10" height="10"/>');
  const materials = { jelly: { region: { name: "jelly" }, material_elasticity: 1e-13 } };
  const loads = {
    wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }],
    tip: [{ x_target_min: 30 }, { force: [0, 1] }],
  };
  const { code, stderr, files } = await attempt(
    model(STEEL, loads, { materials }),
    part,
    "--size",
    1,
    "--mesher",
    "builtin",
    "--backend",
    backend,
  );
  assert.deepEqual([code, files], [1, {}]);
  assert.match(stderr, /^error: The solver did not converge/m);
});
