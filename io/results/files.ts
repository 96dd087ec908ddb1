/** Which files a run writes, and what goes in each. */
import type { Workspace } from "../../solver/host/workspace.ts";
import { mshChunks } from "../mesh/write_msh.ts";
import { vtuChunks } from "../mesh/write_vtu.ts";
import { onelabDatabase } from "../onelab/database.ts";
import { csvChunks } from "./csv.ts";
import type { Contents, Files } from "./folder.ts";
import { type Format, FORMAT_FILES } from "./formats.ts";
import { meshFields } from "./mesh_fields.ts";
import { heatmapOf, type HeatmapOptions, probeChartOf } from "./pictures.ts";
import type { ModelRun } from "./run.ts";
import { scalarResults, summaryOf } from "./summary.ts";
import { elementTable, nodeTable, probeTable } from "./tables.ts";

/** A name that is a file name on every system, and differs from the `taken` ones in more than case. */
function fileStem(name: string, taken: Set<string>): string {
  const plain = `probe-${name.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 60)}`;
  let stem = plain;
  for (let copy = 2; taken.has(stem.toLowerCase()); copy++) stem = `${plain}-${copy}`;
  taken.add(stem.toLowerCase());
  return stem;
}

/** All but summary.json, which has to come last to know how long they took. No `heatmap` means no pictures. */
export function resultFiles(
  run: ModelRun,
  workspace: Workspace,
  formats: readonly Format[],
  heatmap?: HeatmapOptions,
): Files {
  const { result } = run;
  const [frame] = result.frames;
  const taken = new Set<string>();
  const makers: Record<typeof FORMAT_FILES[Format][number], () => Contents> = {
    "nodes.csv": () => csvChunks(workspace, nodeTable(result, frame)),
    "elements.csv": () => csvChunks(workspace, elementTable(result, frame)),
    "result.vtu"(): Contents {
      const { mesh, fields } = meshFields(result, frame, true);
      return vtuChunks(mesh, fields);
    },
    // The mesh stays whole here, so that the file can be solved on again.
    "result.msh": () => mshChunks(result.mesh, meshFields(result, frame, false).fields, { tags: true }),
    "onelab.json": () => onelabDatabase(run.bindings, scalarResults(summaryOf(run))),
  };
  const files = new Map<string, () => Contents>(
    formats.flatMap((format) => FORMAT_FILES[format].map((name) => [name, makers[name]] as const)),
  );
  if (heatmap) files.set("heatmap.svg", () => heatmapOf(run, frame, heatmap));
  for (const probe of frame.probes.filter(({ points }) => points.length > 1)) {
    const stem = fileStem(probe.name, taken);
    files.set(`${stem}.csv`, () => csvChunks(workspace, probeTable(probe)));
    if (heatmap) files.set(`${stem}.svg`, () => probeChartOf(run, probe));
  }
  return files;
}
