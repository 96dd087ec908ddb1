/** `lodestone input.json geom.svg`: one model, from its files to its results. */
import { reading } from "../io/model/json.ts";
import { loadCaseNames } from "../io/model/load_cases.ts";
import { colourMap, DEFAULT_COLOUR_MAP } from "../io/plot/colour_map.ts";
import { checkClosed, checkFolder, checkNames, writeFiles } from "../io/results/folder.ts";
import { FORMAT_FILES } from "../io/results/formats.ts";
import { caseFolders, probeFiles } from "../io/results/names.ts";
import type { HeatmapOptions } from "../io/results/pictures.ts";
import type { ModelRun } from "../io/results/run.ts";
import type { Terminal } from "../io/terminal.ts";
import { groupsOf, namesOf } from "../solver/physics/fields.ts";
import { layoutOf } from "../solver/physics/problem.ts";
import { Stopwatch } from "../solver/stopwatch.ts";
import { type Arguments, FLAG, VALUE } from "./arguments.ts";
import { htmlFiles } from "./html_file.ts";
import { type Command, formatsOf, openStudy, settingsOf, STUDY_OPTIONS, viewOf } from "./options.ts";
import { watch } from "./watch.ts";

const loadWriters = () =>
  Promise.all([
    import("../io/results/files.ts"),
    import("../io/results/report.ts"),
    import("../io/results/summary.ts"),
  ]);

function heatmapOptions(args: Arguments): HeatmapOptions {
  type Pair = [number, number] | undefined;
  return {
    colours: colourMap(args.text("cmap") ?? DEFAULT_COLOUR_MAP),
    field: args.text("field"),
    range: args.numbers(
      "range",
      /:/,
      (ends) => ends.length === 2 && ends[0] < ends[1],
      "MIN:MAX with MIN below MAX, such as 0:250",
    ) as Pair,
    deform: args.number("deform", (factor) => factor >= 0, "a magnification of 0 or more"),
    view: viewOf(args),
  };
}

export interface Onlookers {
  /** It gets the further files that the run turns out to depend on. */
  readonly inputs?: Set<string>;
  /** Before any file is written. */
  onSolved?(run: ModelRun, heatmap: HeatmapOptions): Promise<void>;
}

/** Gives the names of the files that it has written, in a sentence. */
export async function solveOnce(
  args: Arguments,
  terminal: Terminal,
  stopwatch: Stopwatch,
  { inputs, onSolved }: Onlookers = {},
): Promise<string> {
  const folder = args.text("out") ?? ".";
  const heatmap = heatmapOptions(args);
  const formats = formatsOf(args, ["csv"]);
  using study = await stopwatch.wait("mesh", () => openStudy(args, terminal, loadWriters));
  const { settings } = settingsOf(args, study);
  if (inputs) study.dependencies(settings.values()).forEach((path) => inputs.add(path));
  checkFolder(folder);
  const names = ["summary.json", "heatmap.svg", ...formats.flatMap((format) => FORMAT_FILES[format])];
  const caseNames = reading(study.source.document, () => loadCaseNames(study.source));
  const inFolders = (files: readonly string[]): string[] =>
    [...caseFolders(caseNames).values()].flatMap((inner) => files.map((name) => `${inner}/${name}`));
  const written = (files: readonly string[]): string[] =>
    [...files, ...inFolders(files)].filter((name) => !(args.has("skip") && name.endsWith(".svg")));
  checkNames(folder, [...names, ...inFolders(names)], args.positionals);
  checkClosed(folder, written(names));
  const prepared = await study.prepare(settings, terminal, stopwatch);
  args.choice("field", groupsOf(layoutOf(prepared.problem)).flatMap(namesOf));
  checkClosed(folder, written(probeFiles(prepared.problem.probes)));
  const run = await study.solve(prepared, true);
  study.release();
  await onSolved?.(run, heatmap);

  terminal.progress("Writing the results");
  const [{ resultFiles }, { reportOf, writtenLine }, { summaryOf, summaryText }] = await loadWriters();
  const started = performance.now();
  const files = new Map(resultFiles(run, study.workspace, formats, args.has("skip") ? undefined : heatmap));
  for (const [name, contents] of await htmlFiles(run, formats, heatmap)) files.set(name, contents);
  checkNames(folder, files.keys(), args.positionals);
  let summary = "";
  files.set("summary.json", () => {
    stopwatch.seconds.write = (performance.now() - started) / 1000;
    return summary = summaryText(summaryOf(run));
  });
  await writeFiles(folder, files);
  const line = writtenLine(folder, files.keys());
  if (args.has("json")) terminal.print(summary);
  else if (!args.has("quiet")) terminal.print(reportOf(run, line));
  return line[1];
}

export const command: Command = {
  options: {
    ...STUDY_OPTIONS,
    cmap: { ...VALUE, short: "c" },
    field: VALUE,
    range: VALUE,
    deform: VALUE,
    view: VALUE,
    format: VALUE,
    json: FLAG,
    watch: FLAG,
  },
  async run(args, terminal): Promise<void> {
    await (args.has("watch") && args.positionals.length > 1
      ? watch(
        [...args.positionals, ...args.all("onelab")],
        terminal,
        (inputs) => solveOnce(args, terminal, new Stopwatch(), { inputs }),
      )
      : solveOnce(args, terminal, new Stopwatch(0)));
  },
};
