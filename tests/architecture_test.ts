import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ROOT } from "./support/environment.ts";

/** Each room may import from those before it, and from itself. A file is in the last room that its path begins with. */
const ROOMS = [
  "shaders/",
  "solver/",
  "solver/host/",
  "solver/backend/",
  "solver/linear/",
  "solver/geometry/",
  "solver/mesh/",
  "solver/mesher/",
  "solver/fem/",
  "solver/checks/",
  "solver/physics/",
  "solver/physics/diffusion/",
  "solver/physics/heat/",
  "solver/physics/electrostatics/",
  "solver/physics/elasticity/",
  "solver/physics/registry.ts",
  "solver/analysis/",
  "io/",
  "io/drawing/",
  "io/mesh/",
  "io/solid/",
  "io/gmsh/",
  "io/petsc/",
  "io/model/",
  "io/onelab/",
  "io/plot/",
  "io/results/",
  "io/view/",
  "io/server/",
  "io/meshfem/",
  "study/",
  "commands/",
  "main.ts",
  "mod.ts",
];

const slashed = (path) => relative(ROOT, path).replaceAll("\\", "/");
const sources = ["solver", "io", "study", "commands"]
  .flatMap((room) => readdirSync(join(ROOT, room), { recursive: true }).map((name) => join(ROOT, room, name)))
  .concat(join(ROOT, "main.ts"), join(ROOT, "mod.ts"))
  .filter((path) => path.endsWith(".ts"))
  .map((path) => {
    const text = Deno.readTextFileSync(path);
    const targets = [...text.matchAll(/(?:^(?!\s*\*).*from |import\()"([^"]+)"/gm)]
      .map(([, target]) => target.startsWith(".") ? slashed(join(dirname(path), target)) : target);
    return { name: slashed(path), text, targets };
  });

/** A chain of imports that comes back to its start, or nothing. `imports` maps a file to its targets. */
function findCircle(imports) {
  const cleared = new Set();
  function from(name, chain) {
    if (chain.includes(name)) return [...chain.slice(chain.indexOf(name)), name];
    if (cleared.has(name)) return undefined;
    for (const target of imports.get(name) ?? []) {
      const circle = from(target, [...chain, name]);
      if (circle) return circle;
    }
    cleared.add(name);
  }
  return imports.keys().map((name) => from(name, [])).find(Boolean);
}

Deno.test("imports point one way, from the commands down to the kernels", () => {
  const room = (name) => ROOMS.findLastIndex((prefix) => name.startsWith(prefix));
  const upward = sources.flatMap(({ name, targets }) =>
    targets.filter((target) => room(target) > room(name)).map((target) => `${name} → ${target}`)
  );
  assert.deepEqual(upward, []);
});

Deno.test("every folder of io/ and solver/ has its place in the order", () => {
  const folders = new Set(sources.flatMap(({ name }) => /^(io|solver)\/\w+\//.exec(name)?.[0] ?? []));
  assert.deepEqual([...folders].filter((folder) => !ROOMS.includes(folder)), []);
});

Deno.test("no files import each other in a circle, even for types", () => {
  assert.deepEqual(findCircle(new Map([["a", ["b"]], ["b", ["d", "c"]], ["c", ["b"]]])), ["b", "c", "b"]);
  assert.equal(
    findCircle(new Map(sources.map(({ name, targets }) => [name, targets])))?.join(" → "),
    undefined,
  );
});

Deno.test("analyses and writers know no physics by name", () => {
  const knowing = sources.filter(({ name, targets }) =>
    /^(solver\/analysis\/(?!homogenization|fitting)|io\/(results|plot)\/)/.test(name) &&
    targets.some((target) => /^solver\/physics\/(\w+\/|registry)/.test(target))
  );
  assert.deepEqual(knowing.map(({ name }) => name), []);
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
