import assert from "node:assert/strict";
import { join } from "node:path";
import { runCommandLine } from "../../../commands/cli.ts";
import { Terminal } from "../../../io/terminal.ts";
import { assertNear } from "../../support/assertions.ts";
import { inTempDir, writeAll } from "../../support/environment.ts";
import { rectangle } from "../../support/models.ts";
import { assertExit2, columnsOf, finished, lodestone, spawnLodestone } from "../../support/run.ts";
import { gmshTest, heated, PLATE } from "./support.ts";

/** Sweeps in `folder`. `count` tells how often a step was reported as progress. */
async function sweep(folder, files, ...flags) {
  const said = [];
  const terminal = new Terminal();
  for (const kind of ["print", "notice", "warn", "error", "detail", "progress"]) {
    terminal[kind] = (text) => said.push(text);
  }
  const code = await runCommandLine(
    ["sweep", ...writeAll(folder, files), "--out", folder, ...flags],
    terminal,
  );
  assert.equal(code, 0, said.join("\n"));
  const text = Deno.readTextFileSync(join(folder, "sweep.csv"));
  return {
    text,
    columns: columnsOf(text),
    said: said.join("\n"),
    count: (step) =>
      said.filter((line) => step === MESHING ? line.endsWith(step) : line.includes(step)).length,
  };
}

const SQUARE = { "input.json": heated(), ...rectangle(1, 1) };
const MESHING = "Meshing with Gmsh";

gmshTest(
  "loops nest, and meshes and hierarchies are made once for each geometry",
  () =>
    inTempDir(async (folder) => {
      const files = { "input.json": heated(), "plate.geo": PLATE };
      const { columns, count } = await sweep(folder, files, "--vary", "q=0.1:0.3:0.1", "--vary", "width=1,3");
      assert.deepEqual([columns.q, columns.width], [[0.1, 0.1, 0.2, 0.2, 0.3, 0.3], [1, 3, 1, 3, 1, 3]]);
      columns["conditions.sink.heat"].forEach((heat, i) =>
        assertNear(heat, -columns.q[i] * columns.width[i], 1e-6)
      );
      assert.deepEqual([count(MESHING), count("Building the multigrid")], [2, 2]);
      assert.match(Deno.readTextFileSync(join(folder, "sweep.svg")), /width = 3/);
    }),
);

Deno.test("a reused system reports to the point that uses it, and a new material gets a new one", () =>
  inTempDir(async (folder) => {
    const input = heated({ q: 1, k: 1 });
    Object.assign(input.metadata, { thermal_conductivity: "k", element_order: 2 });
    const { columns, count } = await sweep(
      folder,
      { ...SQUARE, "input.json": input },
      "--vary",
      "k=1,2",
      "--vary",
      "q=2,max(3,4)",
      "--mesher",
      "builtin",
    );
    [1, 2, 0.5, 1].forEach((peak, i) => assertNear(columns["extrema.temperature.max"][i], peak, 1e-6));
    assert.equal(count("Building the multigrid"), 2);
    assert(count("k = 1, q = 4. Solving") > 0);
  }));

gmshTest("Loop attributes choose and order the loops", () =>
  inTempDir(async (folder) => {
    const input = heated({ q: { value: 1, choices: [5, 7], loop: 2 } });
    const { columns } = await sweep(folder, {
      "input.json": input,
      "plate.geo": PLATE.replace("Max 3", 'Max 2, Loop "1"'),
    });
    assert.deepEqual([columns.width, columns.q], [[1, 1, 2, 2], [5, 7, 5, 7]]);
  }));

Deno.test("each point reports its own iterations", () =>
  inTempDir(async (folder) => {
    // Without a load there is nothing to iterate on, whatever the point before took.
    const { columns } = await sweep(
      folder,
      SQUARE,
      "--vary",
      "q=1,0",
      "--size",
      "0.05",
      "--mesher",
      "builtin",
    );
    assert(columns["solver.iterations"][0] > 0);
    assert.equal(columns["solver.iterations"][1], 0);
  }));

Deno.test("a failed point is recorded and the rest go on", () =>
  inTempDir(async (folder) => {
    const { text } = await sweep(
      folder,
      { ...SQUARE, "input.json": heated({ q: 1 }, "1 / q") },
      "--vary",
      "q=-1:1:1",
    );
    assert.match(text, /\n-1,ok,.*\n0,failed,.*Infinity.*\n1,ok,/);
  }));

gmshTest("text stays text in a spreadsheet", () =>
  inTempDir(async (folder) => {
    const { text } = await sweep(
      folder,
      { "input.json": heated(), "plate.geo": PLATE },
      "--vary",
      'kind==1+1,a"b',
    );
    assert.match(text, /\n'=1\+1,ok,.*\n"a""b",ok,/);
  }));

Deno.test("faulty loops are refused", () =>
  inTempDir(async (folder) => {
    const run = (...flags) => lodestone("sweep", ...writeAll(folder, SQUARE), "--out", folder, ...flags);
    assertExit2(await run(), /nothing is varied/);
    for (
      const [vary, message] of [
        ["q=1:2", /FROM:TO:STEP/],
        ["q=1:2:0", /step is 0/],
        ["q=0:1:1e-9", /limit/],
        ["q", /no choices/],
      ]
    ) {
      assertExit2(await run("--vary", vary), message);
    }
  }));

for (const stale of [false, true]) {
  gmshTest(
    `a killed sweep ${stale ? "starts afresh if an included file has changed" : "resumes"}`,
    () =>
      inTempDir(async (folder) => {
        const files = { "input.json": heated(), "main.geo": 'Include "plate.geo";\n' };
        const vary = ["--vary", "height=1:4:1"];
        writeAll(folder, { "plate.geo": PLATE });
        const child = spawnLodestone(["sweep", ...writeAll(folder, files), "--out", folder, ...vary]);
        const journal = () =>
          [...Deno.readDirSync(folder)].find(({ name }) =>
            name.startsWith(".sweep") && Deno.statSync(join(folder, name)).size > 0
          );
        let ended = false;
        const ending = finished(child).finally(() => ended = true);
        while (!ended && !journal()) await new Promise((resolve) => setTimeout(resolve, 5));
        child.kill("SIGKILL");
        await ending;
        const done = Deno.readTextFileSync(join(folder, journal().name)).trim().split("\n").length;
        if (stale) writeAll(folder, { "plate.geo": PLATE.replace("{2,", "{3,") });
        const { columns, count } = await sweep(folder, files, ...vary);
        assert.equal(count(MESHING), stale ? 4 : 4 - done);
        columns["mesh.measure"].forEach((area, i) => assertNear(area, (stale ? 3 : 2) * (i + 1), 1e-9));
      }),
  );
}
