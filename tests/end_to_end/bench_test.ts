import assert from "node:assert/strict";
import { gpuPresent } from "../support/backends.ts";
import { lodestone } from "../support/run.ts";

Deno.test("bench gives a row for each model, and never calls a software adapter a GPU", async () => {
  const { code, stdout, stderr } = await lodestone("bench", "--scale", "0.005");
  assert.equal(code, 0, stderr);
  const [heading, , ...rows] = stdout.split("\n").filter((line) => line.startsWith("|"))
    .map((line) => line.split("|").slice(1, -1).map((cell) => cell.trim()));
  assert.deepEqual(rows.map(([name]) => name), ["Small plate", "Plate", "Block", "Sheet"]);
  for (const row of rows) assert(gpuPresent ? Number(row.at(-1)) < 1e-6 : row.at(-1) === "-", stdout);
  if (/llvmpipe/.test(stdout)) assert.equal(heading[4], "Software");
});

Deno.test("bench takes no model, and no scale that would not fit", async () => {
  for (const args of [["input.json"], ["--scale", "100"]]) {
    assert.equal((await lodestone("bench", ...args)).code, 2);
  }
});
