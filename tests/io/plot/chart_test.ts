import assert from "node:assert/strict";
import { drawChart } from "../../../io/plot/chart.ts";
import { drawPolar } from "../../../io/plot/polar.ts";
import { assertNear } from "../../support/assertions.ts";
import { HOSTILE, HOSTILE_AS_SHOWN, readPicture } from "./picture.ts";

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const chartOf = (series, rest) =>
  readPicture(drawChart({ title: "T", xLabel: "x", panels: [{ yLabel: "y", series }], ...rest }));

Deno.test("a curve lies where the axes say, with a gap at NaN", () => {
  const x = upTo(200).map((i) => i / 20);
  const y = x.map((value, i) => i === 80 ? NaN : 1e-7 * value ** 2);
  const picture = chartOf([{ label: "square", x, y }]);
  const runs = picture.runs("series");
  assert.equal(runs.length, 2);
  for (const [x, y] of runs.flat().map(picture.toModel)) assertNear(y, 1e-7 * x * x, 1e-3, 1e-5);
  assertNear(picture.toModel(runs[1][0])[0], 81 / 20, 1e-3);
  assert.deepEqual(picture.texts("legend"), ["square"]);
});

Deno.test("a power law is straight on logarithmic axes, where nought has no place", () => {
  const x = [0, 1, 3, 10, 200, 1000];
  const picture = chartOf([{ label: "", x, y: x.map((value) => value ** 1.5) }], { logX: true, logY: true });
  const [line, ...markers] = picture.runs("series");
  assert.deepEqual([line.length, markers.length], [2, 5]);
  const tickAt = (value) => picture.ticks("x-ticks", "x").find((tick) => tick.value === value).at;
  assertNear(line[1][0], tickAt(1000), 0.2, 1);
  assertNear(tickAt(10) - tickAt(1), tickAt(1000) - tickAt(100), 0.005);
});

Deno.test("categories name the ticks, and stay text", () => {
  const picture = chartOf([{ label: HOSTILE, x: [0, 1], y: [1, 2] }], { xTickLabels: ["steel", HOSTILE] });
  assert.deepEqual(picture.texts("x-ticks"), ["steel", HOSTILE_AS_SHOWN]);
});

Deno.test("constant, single and missing values still give axes", () => {
  for (const y of [[5, 5], [0, 0], [7], [NaN, NaN], []]) {
    for (const logY of [false, true]) {
      const picture = chartOf([{ label: "a", x: upTo(y.length), y }], { logY });
      assert(picture.ticks("y-ticks", "y").length >= 2);
      assert.equal(picture.runs("series").length > 0, logY ? y[0] > 0 : y[0] >= 0);
    }
  }
});

Deno.test("twelve panels of twenty series have one legend, and no two series look alike", () => {
  const series = upTo(20).map((k) => ({ label: `run ${k}`, x: [0, 1], y: [k, 2 * k] }));
  const picture = chartOf([], { panels: upTo(12).map((i) => ({ yLabel: `result ${i}`, series })) });
  assert.deepEqual(picture.texts("legend"), series.map(({ label }) => label));
  const lines = picture.within("series", "path").filter(({ attributes }) => attributes.fill === "none");
  assert.equal(lines.length, 240);
  assert.equal(
    new Set(lines.map(({ attributes }) => attributes.stroke + attributes["stroke-dasharray"])).size,
    20,
  );
});

Deno.test("a polar curve has its radius at each angle, whether or not 2π is repeated", () => {
  const radiusAt = (angle) => 30 + 10 * Math.sin(2 * angle);
  for (const count of [72, 73]) {
    const radii = upTo(count).map((i) => radiusAt(i * Math.PI / 36));
    const picture = readPicture(drawPolar({ title: "Stiffness", label: "E", radii }));
    const [inner, outer] = picture.ticks("radius-ticks", "y");
    const scale = (inner.at - outer.at) / (outer.value - inner.value);
    const [curve] = picture.runs("curve");
    assert.equal(curve.length, 72);
    for (const [x, y] of curve) assertNear(Math.hypot(x, y) / scale, radiusAt(Math.atan2(-y, x)), 0.005);
    assert.equal(picture.texts()[1], "E: greatest 40 at 45°, least 20 at 135°");
  }
});
