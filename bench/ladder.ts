/** The plate at every size, order and backend, beside the peers; and the plate's targets. */
import { join } from "node:path";
import { findGmsh } from "../io/gmsh/run.ts";
import { drawChart } from "../io/plot/chart.ts";
import {
  fixed,
  inRepository,
  type PeerRun,
  petsc,
  PLATE,
  printRatios,
  printTable,
  type Solved,
  solved,
  timed,
} from "./runs.ts";

const SIZES = [1e4, 4e4, 1e5, 4e5, 1e6, 4e6];
/** Past this, a direct solver takes minutes and many gigabytes. */
const MOST_DIRECT = 1e6;
/** Unknowns of the plate at order 1 and an element size of 1. */
const UNKNOWNS_AT_SIZE_ONE = 43_500;

async function backends(): Promise<string[]> {
  return await navigator.gpu?.requestAdapter() ? ["cpu", "gpu"] : ["cpu"];
}

/** Prints the table, and gives the scaling plot. */
export async function ladder(folder: string, most: number): Promise<string> {
  const series = new Map<string, { unknowns: number; seconds: number }[]>();
  const rows: (string | number)[][] = [];
  const plot = (label: string, unknowns: number, seconds: number): unknown =>
    series.set(label, [...series.get(label) ?? [], { unknowns, seconds }]);
  for (const order of [1, 2]) {
    for (const size of SIZES.filter((size) => size <= most)) {
      const runs: Solved[] = [];
      const length = order * Math.sqrt(UNKNOWNS_AT_SIZE_ONE / size);
      for (const backend of await backends()) {
        const run = await solved(
          1,
          ...PLATE,
          "--size",
          length,
          "--order",
          order,
          "--backend",
          backend,
          "--out",
          folder,
        );
        console.error(`order ${order}, ${run.unknowns} unknowns: ${fixed(run.whole)} s on ${run.device}`);
        plot(
          `${backend === "cpu" ? "CPU" : run.device.replace(/ \(.*/, "")}, order ${order}`,
          run.unknowns,
          run.solver,
        );
        runs.push(run);
      }
      const [cpu, gpu] = runs;
      const others = order === 1
        ? await petsc("solve.py", folder, "hypre", "gamg", ...size <= MOST_DIRECT ? ["mumps"] : [])
        : [];
      for (const { solver, seconds } of others) plot(solver, cpu.unknowns, seconds);
      const peer = (name: string): string => fixed(others.find(({ solver }) => solver === name)?.seconds);
      rows.push([
        order,
        cpu.unknowns,
        cpu.iterations,
        fixed(cpu.whole),
        fixed(cpu.solver),
        gpu?.iterations ?? "",
        fixed(gpu?.solver),
        ...["hypre", "gamg", "mumps"].map(peer),
      ]);
    }
  }
  printTable("The plate, in seconds. All but the whole command are set-up and solve.", [
    [
      "Order",
      "Unknowns",
      "Iterations",
      "Whole command",
      "CPU",
      "WebGPU iterations",
      "WebGPU",
      "hypre",
      "GAMG",
      "MUMPS",
    ],
    ...rows,
  ]);
  const lines = [...series].map(([label, points]) => ({
    label,
    x: points.map(({ unknowns }) => unknowns),
    y: points.map(({ seconds }) => seconds),
  }));
  return drawChart({
    title: "Set-up and solve of the plate",
    xLabel: "Unknowns",
    logX: true,
    logY: true,
    panels: [{ yLabel: "Seconds", series: lines }],
  });
}

function describe([best]: readonly PeerRun[]): string {
  return best
    ? `${best.solver}, ${best.difference.toExponential(0)} from our answer`
    : "no peer is installed";
}

export async function targets(folder: string): Promise<void> {
  const on = (backend: string, ...args: (string | number)[]): Promise<Solved> =>
    solved(3, ...args, "--backend", backend, "--out", folder);
  const drawn = await on("cpu", ...PLATE);
  const drawnPeers = await petsc("solve.py", folder, "hypre", "gamg", "mumps");
  const gpu = (await backends()).includes("gpu") ? await on("gpu", ...PLATE) : undefined;
  const gmsh = findGmsh();
  const path = join(folder, "plate.msh");
  const meshing = gmsh
    ? await timed(gmsh, ["-2", "-bin", inRepository("bench/plate/plate.geo"), "-o", path])
    : undefined;
  const ready = meshing && await on("cpu", PLATE[0], path);
  const readyPeers = meshing ? await petsc("solve.py", folder, "hypre", "gamg", "mumps") : [];
  const perMillion = async (unknowns: number): Promise<Solved> => {
    const run = await on("cpu", ...PLATE, "--size", Math.sqrt(UNKNOWNS_AT_SIZE_ONE / unknowns));
    return { ...run, whole: 1e6 * run.whole / run.unknowns, solver: 1e6 * run.solver / run.unknowns };
  };
  const small = await perMillion(4e5);
  const large = await perMillion(4e6);
  printRatios(
    `The plate of ${drawn.unknowns.toLocaleString("en")} unknowns, in seconds, on the ${drawn.device}`,
    [
      [
        "From the SVG, whole command",
        drawn.whole,
        "Gmsh at full size, and the fastest peer",
        meshing && meshing.seconds + readyPeers[0]?.seconds,
        0.15,
      ],
      [
        "From the SVG, whole command",
        drawn.whole,
        "the fastest peer's set-up and solve",
        drawnPeers[0]?.seconds,
        0.85,
      ],
      ["From the SVG, set-up and solve", drawn.solver, describe(drawnPeers), drawnPeers[0]?.seconds, 0.5],
      ["From Gmsh's .msh, set-up and solve", ready?.solver, describe(readyPeers), readyPeers[0]?.seconds, 1],
      ["Per million at 4M, whole command", large.whole, "the same at 400,000", small.whole, 1.3],
      ["Per million at 4M, set-up and solve", large.solver, "the same at 400,000", small.solver, 1.3],
      [`On ${gpu?.device ?? "no GPU"}, set-up and solve`, gpu?.solver, "our CPU backend", drawn.solver, 6],
    ],
  );
  const phases = Object.keys(drawn.phases);
  printTable("Where the time and the memory go", [
    ["Run", ...phases, "Iterations", "Peak bytes per unknown"],
    ...Object.entries({ "SVG": drawn, ".msh": ready, "SVG, WebGPU": gpu }).flatMap(([name, run]) =>
      run
        ? [[
          name,
          ...phases.map((phase) => fixed(run.phases[phase])),
          run.iterations,
          Math.round(run.peakBytes / run.unknowns),
        ]]
        : []
    ),
  ]);
}
