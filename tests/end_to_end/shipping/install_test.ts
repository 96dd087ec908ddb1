import assert from "node:assert/strict";
import { delimiter, dirname, join } from "node:path";
import { canRun, inTempDir } from "../../support/environment.ts";
import { finished } from "../../support/run.ts";
import {
  copyCheckout,
  documented,
  INPUTS,
  namesIn,
  Running,
  solveBar,
  start,
  succeed,
  task,
  WINDOWS,
  withBar,
} from "./support.ts";

const COMMAND = WINDOWS ? "lodestone.cmd" : "lodestone";

/** A folder of some other project, whose settings Deno would refuse if it read them. */
function foreignProject(folder) {
  withBar(folder);
  for (const name of ["deno.json", "package.json", "deno.lock"]) {
    Deno.writeTextFileSync(join(folder, name), "{ broken");
  }
  return folder;
}

Deno.test("the installed command outlives its clone, and can be removed", () =>
  inTempDir(async (folder) => {
    const cwd = copyCheckout(join(folder, "a clone"));
    const root = join(folder, "a root");
    const bin = join(root, "bin");
    const PATH = [bin, dirname(Deno.execPath()), Deno.env.get("PATH")].join(delimiter);
    const words = documented("deno task install")[0].slice(2);
    const env = { DENO_INSTALL_ROOT: root };
    assert((await task(words, { cwd, env })).stdout.includes(`${bin} is not on your PATH`));
    assert.doesNotMatch((await task(words, { cwd, env: { ...env, PATH } })).stdout, /PATH/);
    Deno.removeSync(cwd, { recursive: true });

    const elsewhere = { PATH, DENO_DIR: join(folder, "cache") };
    const command = join(bin, COMMAND);
    await solveBar([command], foreignProject(join(folder, "work")), undefined, elsewhere);
    const version = await succeed([command, ...documented("lodestone")[0].slice(1)], { env: elsewhere });
    assert.match(version.stdout, /^lodestone \d/);

    await succeed([Deno.execPath(), ...documented("deno uninstall")[0].slice(1)], { cwd: folder, env });
    assert.deepEqual(namesIn(bin), []);
  }));

Deno.test({
  name: "npm makes a command of the tarball",
  ignore: !Deno.env.has("LODESTONE_TEST_ALL") && !canRun("npm", "--version"),
}, (test) =>
  inTempDir(async (folder) => {
    const prefix = join(folder, "a prefix");
    const command = join(prefix, WINDOWS ? "" : "bin", COMMAND);
    const cwd = foreignProject(join(folder, "work"));
    const env = { DENO_DIR: join(folder, "cache") };
    await task([...documented("deno task pack")[0].slice(2), "--out", join(folder, "dist")]);
    const options = ["--prefix", prefix, "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"];
    await succeed([...documented("npm install")[0], ...options], { cwd: folder });

    await test.step("it solves without install scripts, in another project's folder", async () => {
      await solveBar([command], cwd, undefined, env);
      const installed = join(prefix, WINDOWS ? "" : "lib", "node_modules", "lodestone");
      assert.match(Deno.readTextFileSync(join(installed, "LICENSES.txt")), /^delaunator \d/m);
    });

    await test.step("its version is the package's, and exit codes come through", async () => {
      const version = (await succeed([command, "--version"], { cwd, env })).stdout.trim().split(" ")[1];
      assert.deepEqual(namesIn(join(folder, "dist")), [`lodestone-${version}.tgz`]);
      const { code, stderr } = await finished(start([command, "input.json", "no such.svg"], { cwd, env }));
      assert.equal(code, 2);
      assert.match(stderr, /no such\.svg: no such file/);
    });

    await test.step({
      name: "signals reach the solver, and end both",
      ignore: WINDOWS,
      async fn() {
        for (const [signal, code] of [["SIGINT", 130], ["SIGTERM", 143]]) {
          await using run = new Running([command, ...INPUTS, "--mesher", "builtin", "--watch"], { cwd, env });
          await run.until(/watching/);
          // Standard error closes only when the solver has gone too.
          assert.equal((await run.end(signal)).code, code);
        }
      },
    });

    await test.step("npm removes it again", async () => {
      await succeed([...documented("npm uninstall")[0], ...options], { cwd: folder });
      assert(!namesIn(dirname(command)).includes(COMMAND));
    });
  }));
