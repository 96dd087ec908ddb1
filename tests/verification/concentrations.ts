/** Peaks of stress against independent values: on the default mesh with their uncertainty, and refined to a target. */
import { join } from "node:path";
import { formatNumber, formatPercent } from "../../solver/wording.ts";
import { asStep } from "../support/solids.ts";
import { inTempDir } from "../support/environment.ts";
import { solved } from "../support/study.ts";
import { near } from "./case.ts";
import { CONCENTRATIONS } from "./concentration_cases.ts";

/** The true value is within the stated uncertainty, which if it is to be `tight` is at most 3% or three times the error. */
function covers(quantity, { value, uncertainty }, truth, tight) {
  const off = Math.abs(truth / value - 1);
  const most = tight ? Math.max(0.03, 3 * off) : Infinity;
  return {
    quantity,
    wanted: `± ${formatPercent(off)} ${tight ? `to ${formatPercent(most)}` : "or more"}`,
    found: `${formatNumber(value, 4)} ± ${formatPercent(uncertainty ?? NaN)}`,
    passes: uncertainty !== null && uncertainty >= off && uncertainty <= most,
  };
}

export const CASES = CONCENTRATIONS.map(({ name, peak, model, geometry }) => ({
  name,
  needsGmsh: "part.geo" in geometry,
  run: () =>
    inTempDir(async (folder) => {
      const part = "part.geo" in geometry
        ? asStep(geometry["part.geo"], join(folder, "part.step"))
        : geometry;
      const peakWith = async (metadata) =>
        (await solved({ ...model, metadata: { ...model.metadata, ...metadata } }, part)).summary.peak;
      const refined = await peakWith({ element_order: 2, target_error: 0.01 });
      return [
        near("peak, with a target of 1%", refined.value, peak, 0.015),
        covers("its uncertainty", refined, peak, true),
        covers("default mesh, order 2", await peakWith({ element_order: 2 }), peak, true),
        covers("default mesh, order 1", await peakWith({ element_order: 1 }), peak, false),
      ];
    }),
}));
