import assert from "node:assert/strict";
import { assertRefused } from "../../support/assertions.ts";
import { model, quarterRing, rectangle, STEEL, SYMMETRY, WALL } from "../../support/models.ts";
import { solved } from "../../support/study.ts";

const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });

Deno.test("a probe may lie on a true curve outside the cells, but not off a straight edge", async () => {
  const loads = { ...SYMMETRY, gas: [{ name: "inner" }, { pressure: 1 }] };
  const part = quarterRing([1, 1], [3, 3]);
  const probing = (point) => solved(model(sized(1), loads, { probes: { point } }), part);
  await assert.doesNotReject(probing([3 * Math.cos(0.7), 3 * Math.sin(0.7)]));
  await assertRefused(
    () => solved(model(sized(10), { wall: WALL }, { probes: { off: [50, 40.5] } }), rectangle(100, 40)),
    /lies outside/,
  );
});
