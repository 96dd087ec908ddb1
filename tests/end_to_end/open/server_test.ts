/** `lodestone open` without a browser: whom it lets in, and what it leaves behind. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { unpack } from "../../../io/view/packing.ts";
import { opened } from "../../../tools/browser.ts";
import { until } from "../../support/browser.ts";
import { inTempDir, writeAll } from "../../support/environment.ts";
import { model, rectangle, STEEL } from "../../support/models.ts";
import { assertExit2, lodestone } from "../../support/run.ts";
import { assertStretch, bar, INPUTS, namesIn, WINDOWS, withBar } from "../shipping/support.ts";

/** `fetch` would put the Host header right. */
function ask(address, { method = "GET", headers = {}, body } = {}) {
  return new Promise((resolve, reject) => {
    request(address, { method, headers, agent: false }, (response) => {
      response.resume().on("end", () => resolve({ status: response.statusCode, headers: response.headers }));
    }).on("error", reject).end(body);
  });
}

/** What the page does: it follows the state, fetches data, and gives orders. */
async function clientOf(address) {
  const at = (path) => address.replace("/?", `${path}?`);
  const state = {};
  const events = (await fetch(at("/events"))).body.pipeThrough(new TextDecoderStream());
  let rest = "";
  events.pipeTo(
    new WritableStream({
      write(text) {
        const messages = (rest + text).split("\n\n");
        rest = messages.pop();
        for (const message of messages) Object.assign(state, JSON.parse(message.slice("data: ".length)));
      },
    }),
  ).catch(() => {});
  return {
    state,
    order: async (order) =>
      (await fetch(at("/order"), { method: "POST", body: JSON.stringify(order) })).json(),
    async data(name) {
      const bytes = await (await fetch(at(`/data/${name}`))).bytes();
      return bytes.length > 0 ? unpack(bytes) : undefined;
    },
  };
}

function script(folder, name, text) {
  const path = join(folder, name);
  Deno.writeTextFileSync(path, `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return path;
}

const lineIn = (path) => until(() => existsSync(path) && /^(.+)\n/.exec(Deno.readTextFileSync(path))?.[1]);

Deno.test({
  name: "only a request with the token, to the server's own address and from its own page, gets in",
  ignore: WINDOWS,
}, () =>
  inTempDir(async (cwd) => {
    const env = { BROWSER: script(cwd, "browser", 'echo "$1" > launched') };
    await using server = await opened(withBar(cwd), INPUTS, { env });
    const { origin, port, search } = new URL(server.address);
    assert.match(server.address, /^http:\/\/127\.0\.0\.1:\d+\/\?token=[\w-]{32}$/);
    const status = async (path, options) => (await ask(origin + path, options)).status;
    const edit = {
      method: "POST",
      body: JSON.stringify({ kind: "edit", edits: [{ path: ["probes"], value: {} }] }),
    };
    const before = Deno.readTextFileSync(join(cwd, "input.json"));

    for (
      const [path, options] of [["/", {}], ["/catalogue", {}], ["/events", {}], ["/data/part", {}], [
        "/order",
        edit,
      ]]
    ) {
      for (const query of ["", "?token=", "?ticket=", `?token=${"a".repeat(32)}`, search.slice(0, -1)]) {
        assert.equal(await status(path + query, options), 403, path + query);
      }
      const strangers = [
        { host: `example.test:${port}` },
        { host: `localhost:${port}` },
        { origin: "null" },
        {
          origin: "http://example.test",
        },
        { origin: `http://127.0.0.1:${Number(port) + 1}` },
      ];
      for (const headers of strangers) {
        assert.equal(await status(path + search, { ...options, headers }), 403);
      }
    }
    assert.equal(await status(`/${search}`, { headers: { origin } }), 200);
    for (const path of ["/input.json", "/data/../outer.csv", "/data/outer.csv"]) {
      assert.equal(await status(path + search), 404);
    }
    const long = { "content-length": String(2 ** 20 + 1) };
    assert.equal(await status(`/order${search}`, { method: "POST", headers: long }), 413);
    for (const body of ["{", '{"kind":"solve","out":"elsewhere"}', '{"kind":"edit","edits":[{"path":[]}]}']) {
      assert.equal(await status(`/order${search}`, { method: "POST", body }), 400, body);
    }
    assert.equal(Deno.readTextFileSync(join(cwd, "input.json")), before);

    // The browser's command line has a ticket, which is good once.
    const ticket = await lineIn(join(cwd, "launched"));
    assert(!ticket.includes(search.slice(7)));
    assert.equal((await ask(ticket)).headers.location, server.address);
    assert.equal((await ask(ticket)).status, 403);
    if (Deno.build.os === "linux") {
      const listening = Deno.readTextFileSync("/proc/net/tcp").match(
        new RegExp(`\\w+(?=:${Number(port).toString(16).padStart(4, "0")} 0+:0000 0A)`, "gi"),
      );
      assert.deepEqual(listening, ["0100007F"]);
    }
    assertExit2(
      await lodestone("open", join(cwd, "outer.csv"), "--out", cwd, "--port", port),
      /another program has this port/,
    );
  }));

Deno.test("what cannot be opened is refused at once", async () => {
  assertExit2(await lodestone("open"), /needs a geometry/);
  assertExit2(await lodestone("open", "missing.step"), /missing.step: no such file/);
  assertExit2(await lodestone("open", "part.dwg"), /must end in one of/);
  assertExit2(await lodestone("open", "part.svg", "--port", "http"), /--port: must be a whole number/);
});

Deno.test("the state follows both files, tells each fault with its key, and knows when a result is stale", () =>
  inTempDir(async (cwd) => {
    await using server = await opened(withBar(cwd), [
      ...INPUTS,
      "--no-browser",
      "--mesher",
      "builtin",
      "--out",
      "out",
    ]);
    const { state, order, data } = await clientOf(server.address);
    await order({ kind: "solve" });
    await until(() => state.solve?.written);
    assertStretch(join(cwd, "out"));
    assert.deepEqual(namesIn(cwd), ["input.json", "out", "outer.csv"]);
    assert.equal((await data("result")).states[0].highlights.at(-1).text, "0.1");
    assert.equal(state.isStale, false);

    writeAll(cwd, rectangle(120, 10));
    await until(async () => (await data("part"))?.size === "120 × 10");
    assert.equal(state.isStale, true);

    const faulty = bar();
    faulty.metadata.poison_ratio = 0.3;
    faulty.boundary_conditions.wall.region = { hole: 5 };
    writeAll(cwd, { "input.json": faulty });
    const { faults, regions } = await until(async () => {
      const setup = await data("setup");
      return setup.faults.length > 0 && setup;
    });
    assert.deepEqual(faults.map(({ path }) => path.join(".")), [
      "metadata.poison_ratio",
      "boundary_conditions.wall.region.hole",
    ]);
    assert.match(faults[0].message, /^unknown key. Did you mean "poisson_ratio"/);
    assert.deepEqual(regions.map(({ name, glyphs }) => [name, glyphs[0].vector]), [["pull", [1, 0, 0]]]);
  }));

Deno.test("after a change of scale, the model's lengths follow it if they are told to", () =>
  inTempDir(async (cwd) => {
    const stated = (scale, k) =>
      model({ ...STEEL, geometry_scale: scale, characteristic_length_max: 5 * k }, {
        wall: [{ x_target_max: 0 }, { ux: 0, uy: 0 }],
        pull: [{ near: [100 * k, 5 * k] }, { force: [7, 0], at: [120 * k, 5 * k] }],
      }, { probes: { tip: [100 * k, 0], middle: ["50 * k", 2] }, parameters: { k: 1 } });
    writeAll(cwd, { "input.json": stated(1, 1), ...rectangle(100, 10) });
    await using server = await opened(cwd, [...INPUTS, "--no-browser"]);
    const { state, order, data } = await clientOf(server.address);
    async function scaleBy(old, value) {
      await order({ kind: "edit", edits: [{ path: ["metadata", "geometry_scale"], old, value }] });
      await until(() => state.hasOldLengths);
    }
    await until(() => data("setup"));
    assert.equal(state.hasOldLengths, false);
    await scaleBy(1, "8 / 2");
    assert.deepEqual((await order({ kind: "rescale" })).model.value, stated("8 / 2", 4));
    await until(() => !state.hasOldLengths);

    await scaleBy("8 / 2", 8);
    assert.deepEqual((await order({ kind: "keep lengths" })).model.value, stated(8, 4));
    await until(() => !state.hasOldLengths);
    await scaleBy(8, 4);
    assert.deepEqual((await order({ kind: "rescale" })).model.value, stated(4, 2));
  }));

Deno.test("a change of scale before the first mesh is done still leaves the lengths behind", () =>
  inTempDir(async (cwd) => {
    const stated = (scale) =>
      model({ ...STEEL, geometry_scale: scale, characteristic_length_max: 5 * scale }, {});
    writeAll(cwd, { "input.json": stated(1), ...rectangle(100, 10) });
    await using server = await opened(cwd, [...INPUTS, "--no-browser"]);
    const { state, order } = await clientOf(server.address);
    await order({ kind: "edit", edits: [{ path: ["metadata", "geometry_scale"], old: 1, value: 2 }] });
    await until(() => state.hasOldLengths);
    assert.deepEqual((await order({ kind: "rescale" })).model.value, stated(2));
  }));

function isRunning(pid) {
  try {
    return !/\) Z/.test(Deno.readTextFileSync(`/proc/${pid}/stat`));
  } catch {
    return false;
  }
}

for (const signal of ["SIGINT", "SIGKILL"]) {
  Deno.test({
    name: `a solve can be cancelled, and ${signal} leaves no process behind`,
    ignore: Deno.build.os !== "linux",
  }, () =>
    inTempDir(async (cwd) => {
      const [TMPDIR, pids] = [join(cwd, "tmp"), join(cwd, "pids")];
      Deno.mkdirSync(TMPDIR);
      // This Gmsh never ends. It tells its own number, its worker's, and those of all the server's workers.
      const siblings = "$(cat /proc/$(cut -d' ' -f4 /proc/$PPID/stat)/task/*/children)";
      const GMSH = script(cwd, "gmsh", `echo $$ $PPID ${siblings} > '${pids}'; exec sleep 600`);
      await using server = await opened(withBar(cwd), [...INPUTS, "--no-browser"], { env: { GMSH, TMPDIR } });
      const { state, order } = await clientOf(server.address);
      async function hangingSolve() {
        await order({ kind: "solve" });
        const numbers = (await lineIn(pids)).split(" ");
        Deno.removeSync(pids);
        assert(numbers.every(isRunning));
        return numbers;
      }
      if (signal === "SIGINT") {
        const [gmsh, worker] = await hangingSolve();
        await until(() => state.solve?.progress === "Meshing with Gmsh");
        const { model } = await order({
          kind: "edit",
          edits: [{ path: ["probes"], value: { tip: [100, 5] } }],
        });
        assert.deepEqual(model.value.probes, { tip: [100, 5] });
        await order({ kind: "cancel" });
        await until(() => !isRunning(gmsh) && !isRunning(worker) && !state.solve.progress);
      }
      const all = await hangingSolve();
      assert.equal((await server.stop(signal)).code, signal === "SIGINT" ? 130 : 137);
      await until(() => !all.some(isRunning));
      assert.deepEqual([namesIn(TMPDIR), namesIn(cwd)], [[], ["gmsh", "input.json", "outer.csv", "tmp"]]);
    }));
}
