/** The permissions that docs/install.md gives are enough, and none can be left out but the one that quietens Mesa. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { findGmsh } from "../../../io/gmsh/run.ts";
import { hasGmsh, hasGpu, inTempDir, ROOT } from "../../support/environment.ts";
import { finished } from "../../support/run.ts";
import { assertStretch, bar, documented, start, succeed, task, withBar } from "./support.ts";

const DENO = Deno.execPath();
const gpu = await hasGpu();

/** `edit` fits the page's command to this machine. */
function assertNarrowest(index, check, edit = (word, _folder) => word) {
  return inTempDir(async (folder) => {
    const cwd = withBar(join(folder, "work"));
    const temporary = join(folder, "tmp");
    Deno.mkdirSync(temporary);
    await task(["bundle", "--out", join(cwd, "dist")]);
    const words = documented("deno run")[index].slice(1).map((word) => edit(word, temporary));
    const options = { cwd, env: { TMPDIR: temporary, TMP: temporary, DENO_NO_PROMPT: "1" } };
    await succeed([DENO, ...words], options);
    check(assertStretch(cwd));
    for (const permission of words.filter((word) => /^--allow(?!-env=XDG)/.test(word))) {
      const { code, stderr } = await finished(
        start([DENO, ...words.filter((w) => w !== permission)], options),
      );
      assert.notEqual(code, 0, `${permission} is not needed`);
      assert.doesNotMatch(stderr, /\n\s+at /);
    }
  });
}

Deno.test("the CPU and the built-in mesher need only the working folder", () =>
  assertNarrowest(0, ({ mesh }) => assert.equal(mesh.mesher, "builtin")));

Deno.test(
  { name: "the GPU needs no more", ignore: !gpu || Deno.build.os !== "linux" },
  () => assertNarrowest(1, ({ solver }) => assert.equal(solver.backend, "gpu")),
);

Deno.test({ name: "Gmsh needs its program and a temporary folder", ignore: !hasGmsh }, () =>
  assertNarrowest(
    2,
    ({ mesh }) => assert.equal(mesh.mesher, "gmsh"),
    (word, temporary) => word.replace("/tmp", temporary).replace("/usr/bin/gmsh", findGmsh()),
  ));

Deno.test("the library needs no permission, with workers or on the GPU", () =>
  inTempDir(async (folder) => {
    const script = join(folder, "use.ts");
    const runs = [[0.15, { backend: "cpu", threads: 2 }], ...gpu ? [[2, { backend: "gpu" }]] : []];
    Deno.writeTextFileSync(
      script,
      `import { solve } from "${new URL("../../../mod.ts", import.meta.url)}";
      const model = ${JSON.stringify(bar())}, svg = '<svg><rect width="100" height="10"/></svg>';
      for (const [size, options] of ${JSON.stringify(runs)}) {
        model.metadata.characteristic_length_max = size;
        const { solver, extrema } = (await solve(model, { svg }, options)).summary;
        console.log(extrema.ux.max.toFixed(6), solver.backend, solver.device);
      }`,
    );
    const { stdout } = await succeed([
      DENO,
      "run",
      "--no-prompt",
      "--config",
      join(ROOT, "deno.json"),
      script,
    ]);
    assert.match(stdout, /^0\.100000 cpu .*2 threads/);
    if (gpu) assert.match(stdout, /^0\.100000 gpu /m);
  }));
