import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ROOT } from "./support/environment.ts";

/** Each room may import from those before it, and from itself. */
const ROOMS = [
  /^(shaders|solver\/\w+\.ts)/,
  /^solver\/host/,
  /^solver\/backend/,
  /^solver\/linear/,
  /^solver\/(geometry|mesh|mesher)\//,
  /^solver\/(fem|physics)/,
  /^solver\/analysis/,
  /^io\//,
  /^commands\//,
  /^(main|mod)\.ts/,
];

const slashed = (path) => relative(ROOT, path).replaceAll("\\", "/");
const sources = ["solver", "io", "commands"]
  .flatMap((room) => readdirSync(join(ROOT, room), { recursive: true }).map((name) => join(ROOT, room, name)))
  .concat(join(ROOT, "main.ts"), join(ROOT, "mod.ts")).filter((path) => path.endsWith(".ts"))
  .map((path) => {
    const text = Deno.readTextFileSync(path),
      targets = [...text.matchAll(/(?:^(?!\s*\*).*from |import\()"([^"]+)"/gm)].map(([, target]) => target);
    return {
      name: slashed(path),
      text,
      targets: targets.map((target) =>
        target.startsWith(".") ? slashed(join(dirname(path), target)) : target
      ),
    };
  });

Deno.test("imports point one way, from the commands down to the kernels", () => {
  const room = (name) => ROOMS.findIndex((pattern) => pattern.test(name));
  assert.deepEqual(sources.filter(({ name }) => room(name) < 0).map(({ name }) => name), []);
  assert.deepEqual(
    sources.flatMap(({ name, targets }) =>
      targets.filter((target) => room(target) > room(name)).map((target) => `${name} → ${target}`)
    ),
    [],
  );
});

Deno.test("the solver touches no file, terminal or environment", () => {
  const impure = sources.filter(({ name, text }) =>
    name.startsWith("solver/") && /\bDeno\.|\bconsole\.|node:(fs|os|process)/.test(text)
  );
  assert.deepEqual(impure.map(({ name }) => name), []);
});

Deno.test("every module is used", () => {
  const used = new Set(["main.ts", "mod.ts", ...sources.flatMap(({ targets }) => targets)]);
  assert.deepEqual(sources.map(({ name }) => name).filter((name) => !used.has(name)), []);
});
