/** `deno task bench [PART…] [--most UNKNOWNS] [--against CHECKOUT]`: whole programs, beside the peers that are installed. */
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { quietenGpuDriver } from "../io/machine.ts";
import { cases } from "./cases.ts";
import { examples } from "./examples.ts";
import { fit } from "./fit.ts";
import { ladder, targets } from "./ladder.ts";
import { modes } from "./modes.ts";
import { page } from "./page.ts";
import { petsc } from "./petsc.ts";
import { solid } from "./solid.ts";
import { sweep } from "./sweep.ts";
import { thin } from "./thin.ts";
import { traffic } from "./traffic.ts";

const PLOT = "results/scaling.svg";
const { values, positionals } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { most: { type: "string", default: "4e6" }, against: { type: "string" } },
});

const PARTS: Readonly<Record<string, (folder: string) => Promise<void>>> = {
  async ladder(folder): Promise<void> {
    const chart = await ladder(folder, Number(values.most));
    Deno.mkdirSync("results", { recursive: true });
    Deno.writeTextFileSync(PLOT, chart);
    console.log(`\nThe plot is in ${PLOT}.`);
  },
  examples: (folder) => examples(folder, values.against),
  traffic,
  targets,
  sweep,
  solid,
  thin,
  cases,
  modes,
  page,
  petsc,
  fit,
};
/** These need more than most machines have, and run only when they are named. */
const ON_REQUEST = ["petsc"];

const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}.`);
  Deno.exit(2);
}
quietenGpuDriver();
console.log(`${cpus()[0]?.model}, ${navigator.hardwareConcurrency} cores, Deno ${Deno.version.deno}`);
const usual = Object.keys(PARTS).filter((name) => !ON_REQUEST.includes(name));
for (const name of positionals.length > 0 ? positionals : usual) {
  const folder = Deno.makeTempDirSync({ prefix: "lodestone-bench-" });
  await PARTS[name](folder).finally(() => Deno.removeSync(folder, { recursive: true }));
}
