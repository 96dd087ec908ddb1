/** `deno task verify`: runs every case, and rewrites the tables in docs/verification.md. */
import { join } from "node:path";
import { ROOT } from "../support/environment.ts";

const SECTIONS = {
  elasticity: "Elasticity",
  concentrations: "Stress concentrations",
  convergence: "Convergence, the error estimate and the solver",
  cells: "Homogenization",
  fields: "Heat, electrostatics and thermal stress",
};
const MARK = "<!-- All that follows is written by `deno task verify`. -->",
  path = join(ROOT, "docs", "verification.md");

let text = Deno.readTextFileSync(path).split(MARK)[0] + MARK, failures = 0;
for (const [file, title] of Object.entries(SECTIONS)) {
  text += `\n\n## ${title}\n\n| Case | Quantity | Required | Found |\n| - | - | - | - |`;
  for (const { name, run } of (await import(`./${file}.ts`)).CASES) {
    console.log(name);
    for (const [i, { quantity, wanted, found, passes }] of (await run()).entries()) {
      text += `\n| ${i === 0 ? name : ""} | ${quantity} | ${wanted} | ${found}${
        passes ? "" : " **fails**"
      } |`;
      failures += Number(!passes);
    }
  }
}
Deno.writeTextFileSync(path, `${text}\n`);
await new Deno.Command(Deno.execPath(), { args: ["fmt", path] }).output();
Deno.exit(failures > 0 ? 1 : 0);
