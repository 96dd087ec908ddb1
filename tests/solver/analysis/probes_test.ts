import assert from "node:assert/strict";
import { model, quarterRing, rectangle, STEEL, SYMMETRY, WALL } from "../../support/models.ts";
import { assertExit2, attempt } from "../../support/run.ts";

const sized = (size, more) => ({ ...STEEL, characteristic_length_max: size, ...more });

Deno.test("a probe may lie on a true curve outside the cells, but not off a straight edge", async () => {
  const loads = { ...SYMMETRY, gas: [{ name: "inner" }, { pressure: 1 }] },
    part = quarterRing([1, 1], [3, 3]);
  const probing = (point) =>
    attempt(model(sized(1), loads, { probes: { point } }), part, "--mesher", "builtin", "-s");
  assert.equal((await probing([3 * Math.cos(0.7), 3 * Math.sin(0.7)])).code, 0);
  assertExit2(
    await attempt(
      model(sized(10), { wall: WALL }, { probes: { off: [50, 40.5] } }),
      rectangle(100, 40),
      "--mesher",
      "builtin",
    ),
    /lies outside/,
  );
});
