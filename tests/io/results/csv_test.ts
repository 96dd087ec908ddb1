import assert from "node:assert/strict";
import fc from "fast-check";
import { csvChunks } from "../../../io/results/csv.ts";
import { Workspace } from "../../../solver/host/workspace.ts";

function written(values) {
  using workspace = new Workspace(2);
  workspace.expect(1e5);
  const table = { header: ["a"], rows: values.length, columns: (from, to) => [values.slice(from, to)] };
  return Array.from(csvChunks(workspace, table), (chunk) => new TextDecoder().decode(chunk)).join("").split(
    "\n",
  ).slice(1, -1);
}

Deno.test("every double reads back from CSV as itself", () => {
  const edges = Array.from({ length: 2098 }, (_, k) => 2 ** (k - 1074)).concat(
    Array.from({ length: 632 }, (_, k) => Number(`1e${k - 323}`)),
  );
  const values = [
    ...fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 1, numRuns: 30_000 }),
    ...Array.from({ length: 30_000 }, (_, k) => Math.sin(k) * 10 ** (k % 40 - 20)),
    ...edges.flatMap((x) => [x, x * (1 - 2 ** -53), -x * (1 + 2 ** -52)]),
  ];
  written(values).forEach((text, i) =>
    assert(text !== "" && Number(text) === values[i], `${values[i]} was written as ${text}`)
  );
});

Deno.test("plain numbers are written plainly", () => {
  assert.deepEqual(
    written([0, -0, 7, -120, 0.1, -2.5, 1e-5, 1.5e-7, 123456789012, 1e16, 6.02e23, 0.3, NaN]),
    ["0", "0", "7", "-120", "0.1", "-2.5", "0.00001", "1.5e-7", "123456789012", "1e16", "6.02e23", "0.3", ""],
  );
});

Deno.test("a table comes out whole if other kernels run between its chunks, and may be left half way", () => {
  using workspace = new Workspace(2);
  workspace.expect(1e5);
  const values = Float64Array.from({ length: 70_000 }, (_, row) => row);
  const table = { header: ["a"], rows: values.length, columns: (from, to) => [values.subarray(from, to)] };
  const other = { values: workspace.zeros(Float64Array, 5000), out: workspace.zeros(Float32Array, 5000) };
  let text = "";
  for (const chunk of csvChunks(workspace, table)) {
    workspace.run("narrow", 5000, { ...other, factor: 1 });
    text += new TextDecoder().decode(chunk);
  }
  assert.equal(text, `a\n${values.join("\n")}\n`);

  const [header] = csvChunks(workspace, table);
  assert.equal(header.length, 2);
  const reused = workspace.zeros(Uint8Array, 4e6);
  workspace.finish();
  assert(!reused.some(Boolean));
});
