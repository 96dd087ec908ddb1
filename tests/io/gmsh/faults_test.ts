/** Stand-ins for Gmsh that crash, hang and lie. They are shell scripts. */
import assert from "node:assert/strict";
import { join } from "node:path";
import process from "node:process";
import { EarlyGmsh } from "../../../io/gmsh/early.ts";
import { meshModelWithGmsh } from "../../../io/gmsh/mesh_model.ts";
import { findGmsh } from "../../../io/gmsh/run.ts";
import { withCleanup } from "../../../io/interrupt.ts";
import { SILENT } from "../../../solver/log.ts";
import { assertNear } from "../../support/assertions.ts";
import { until } from "../../support/browser.ts";
import { hasGmsh, inTempDir, ROOT, writeAll } from "../../support/environment.ts";
import { model, polygon, rectangle, STEEL, WALL } from "../../support/models.ts";
import { measureOf } from "../../support/outlines.ts";
import { finished, spawnLodestone } from "../../support/run.ts";
import { PLATE } from "./support.ts";

const HANG = 'echo "hanging $$"; exec sleep 60';

/** Runs mesh_square.ts, sends `signal` once it has printed something, and checks that nothing is left behind. */
function run({ script, env = () => ({}), args = [], signal }) {
  return inTempDir(async (folder) => {
    const temporary = join(folder, "tmp");
    const standIn = join(folder, "gmsh");
    Deno.mkdirSync(temporary);
    if (script) Deno.writeTextFileSync(standIn, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const child = new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", join(ROOT, "tests/io/gmsh/mesh_square.ts"), ...args],
      env: { TMPDIR: temporary, ...script && { GMSH: standIn }, ...env(folder) },
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    let output = "";
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      if (signal && !output) child.kill(signal);
      output += text;
    }
    const errors = await new Response(child.stderr).text();
    const { code } = await child.status;
    assert.deepEqual([...Deno.readDirSync(temporary)], []);
    const pid = /hanging (\d+)/.exec(output)?.[1];
    if (pid) assert(!isRunning(pid), "Gmsh outlived the program");
    return { output, errors, code };
  });
}

/** A process that has died but that nobody has waited for is still listed, in the state Z. */
function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return Deno.build.os !== "linux" || !/\) Z /.test(Deno.readTextFileSync(`/proc/${pid}/stat`));
  } catch {
    return false;
  }
}

const test = (name, fn, needsGmsh = false) =>
  Deno.test({ name, ignore: Deno.build.os === "windows" || needsGmsh && !hasGmsh, fn });

test("Gmsh is looked for in GMSH, then on the PATH", async () => {
  assert.match(
    (await run({ env: (folder) => ({ GMSH: "", PATH: folder }) })).output,
    Deno.build.os === "darwin" ? /no Gmsh|cells/ : /no Gmsh/,
  );
  assert.match(
    (await run({ script: "exit 7", env: (folder) => ({ GMSH: "", PATH: folder }) })).output,
    /exit code 7/,
  );
  assert.match(
    (await run({ env: (folder) => ({ GMSH: join(folder, "nowhere") }) })).output,
    /InputError.*GMSH.*nowhere/,
  );
});

test("a crash is reported with Gmsh's last words", async () => {
  const { output } = await run({ script: 'echo "Info    : Meshing 2D..."; kill -SEGV $$' });
  assert.match(output, /RunError: Gmsh crashed \(SIGSEGV\).*Meshing 2D.*--mesher builtin/);
});

test("a missing, broken or wrong mesh is not believed", async () => {
  const corner =
    "$MeshFormat 2.2 0 8 $EndMeshFormat $Nodes 3 1 0 0 0 2 1 0 0 3 0 1 0 $EndNodes $Elements 1 1 2 0 1 2 3 $EndElements";
  assert.match((await run({ script: "true" })).output, /RunError.*without a mesh/);
  assert.match(
    (await run({ script: `echo '${corner.slice(0, 60)}' > output.msh` })).output,
    /RunError.*cannot be used/,
  );
  assert.match(
    (await run({ script: `echo '${corner}' > output.msh` })).output,
    /RunError.*does not follow the outline/,
  );
});

test("a Gmsh that hangs is stopped by the time limit, or by the caller", async () => {
  const { output } = await run({ script: HANG, env: () => ({ LODESTONE_GMSH_TIMEOUT: "0.3" }) });
  assert.match(output, /RunError: Gmsh was stopped after 0.3 s.*LODESTONE_GMSH_TIMEOUT/);
  assert.match((await run({ script: HANG, args: ["abort"] })).output, /AbortError/);
});

test("a signal leaves no Gmsh and no temporary file", async () => {
  for (const [signal, expected] of [["SIGINT", 130], ["SIGTERM", 143]]) {
    const { errors, code } = await run({ script: HANG, signal });
    assert.deepEqual([errors, code], ["Interrupted.\n", expected]);
  }
});

test("once Gmsh is done, Ctrl-C stops a computation at once again", async () => {
  assert.equal((await run({ args: ["compute"], signal: "SIGINT" })).code, 130);
}, true);

test("the user's Gmsh options change nothing", async () => {
  const env = (folder) => {
    for (const file of [".gmshrc", ".gmsh-options"]) {
      Deno.writeTextFileSync(join(folder, file), "Mesh.MeshSizeFactor = 0.2; Mesh.ElementOrder = 2;\n");
    }
    return { GMSH_HOME: folder };
  };
  const { output } = await run({});
  assert.match(output, /\d+ cells/);
  assert.equal((await run({ env })).output, output);
}, true);

test("a trial mesh that fails does not end the run", () =>
  inTempDir(async (folder) => {
    // It dies whenever the script has a trial in it, and is otherwise the real Gmsh.
    const command = join(folder, "gmsh");
    const script = `if grep -q "trial mesh" "$1"; then
        echo "Lodestone measures the part on a trial mesh"; kill -SEGV $$
      fi
      exec "${findGmsh()}" "$@"`;
    Deno.writeTextFileSync(command, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const [path] = writeAll(folder, { "a.geo": PLATE });
    const mesh = await meshModelWithGmsh(path, { order: 1, max: 0.3, admit() {} }, { command, log: SILENT });
    assertNear(measureOf(mesh), 2, 1e-12);
  }), true);

/** Solves a strip with a stand-in that counts its starts, and gives those, the exit code and the report. */
function solveBehind(script, drawing = rectangle(100, 10)) {
  return inTempDir(async (folder) => {
    const [starts, GMSH, TMPDIR] = ["starts", "gmsh", "tmp"].map((name) => join(folder, name));
    Deno.mkdirSync(TMPDIR);
    Deno.writeTextFileSync(starts, "");
    Deno.writeTextFileSync(GMSH, `#!/bin/sh\necho >> '${starts}'\n${script}\n`, { mode: 0o755 });
    const input = model({ ...STEEL, characteristic_length_max: 5 }, {
      wall: WALL,
      end: [{ x_target_min: 100 }, { force: [100, 0] }],
    });
    const files = writeAll(folder, { "input.json": JSON.stringify(input), ...drawing });
    const { code, stderr } = await finished(spawnLodestone(files, { cwd: folder, env: { GMSH, TMPDIR } }));
    assert.deepEqual([...Deno.readDirSync(TMPDIR)], []);
    const nodes = code === 0 && Deno.readTextFileSync(join(folder, "nodes.csv"));
    return { code, stderr, nodes, starts: Deno.readTextFileSync(starts).length };
  });
}

test(
  "a Gmsh that is started early gives the same mesh as one that did not wait, and is run again",
  async () => {
    const early = await solveBehind(`exec "${findGmsh()}" "$@"`);
    assert.deepEqual([early.code, early.starts], [0, 1]);
    const hasty = await solveBehind(`grep -q /dev/stdin "$1" && exit 1; exec "${findGmsh()}" "$@"`);
    assert.deepEqual(hasty, { ...early, starts: 2 });
    const deaf = await solveBehind(`exec "${findGmsh()}" "$@" < /dev/null`);
    assert.deepEqual({ ...deaf, starts: 1 }, early);
  },
  true,
);

test("a Gmsh that waits is ended when the drawing is refused", async () => {
  const { code, stderr } = await solveBehind("exec sleep 600", { "part.svg": "<svg><rect" });
  assert.equal(code, 2);
  assert.match(stderr, /part\.svg/);
});

// The first cleanup adds a listener that is meant to stay, and that the next test would take for a leak.
await withCleanup(() => {}, async () => {});

Deno.test({
  name: "a Gmsh that waits behind a wrapper ends with it, and its pipes are closed",
  ignore: Deno.build.os === "windows",
  sanitizeResources: true,
}, () =>
  inTempDir(async (folder) => {
    const [command, pid] = ["gmsh", "pid"].map((name) => join(folder, name));
    Deno.writeTextFileSync(command, `#!/bin/sh\nsh -c 'echo $$ > "${pid}"; exec cat'\ntrue\n`, {
      mode: 0o755,
    });
    Deno.writeTextFileSync(pid, "");
    const early = new EarlyGmsh({ command, log: SILENT });
    const waiting = await until(() => Deno.readTextFileSync(pid).trim());
    await early[Symbol.asyncDispose]();
    await until(() => !isRunning(waiting));
  }));

test("no Gmsh waits while a long boundary is divided, since Ctrl-C would have to wait too", async () => {
  const teeth = Array.from({ length: 2501 }, (_, i) => [100 - i / 25, 10 + i % 2 / 25]);
  const { code, stderr } = await solveBehind(
    'grep -q /dev/stdin "$1" && echo "Lodestone has handed over its script" && exit 3; exit 4',
    polygon([0, 0], [100, 0], ...teeth),
  );
  assert.equal(code, 1);
  assert.match(stderr, /exit code 4/);
});
