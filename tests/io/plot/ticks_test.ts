import assert from "node:assert/strict";
import fc from "fast-check";
import { linearTicks, logTicks, rangeOf } from "../../../io/plot/ticks.ts";
import { assertNear } from "../../support/assertions.ts";

const labelsOf = (ticks) => ticks.map(({ label }) => label).join(" ");

Deno.test("ticks are round, and written alike", () => {
  assert.equal(labelsOf(linearTicks([-0.25, 0.61], 5)), "-0.2 0 0.2 0.4 0.6");
  assert.equal(labelsOf(linearTicks([0, 1.6e-9], 4)), "0 0.5e-9 1.0e-9 1.5e-9");
  assert.equal(labelsOf(linearTicks([1e11, 4e11], 3)), "1e11 2e11 3e11 4e11");
  assert.equal(labelsOf(linearTicks([293.1499, 293.1502], 4)), "293.1499 293.1500 293.1501 293.1502");
  assert.equal(labelsOf(linearTicks([1e6, 1e6 + 1], 2)), "1000000.0 1000000.5 1000001.0");
});

Deno.test("at any scale and offset, labels differ and read back as their values", () => {
  const size = fc.double({ min: 1, max: 10, noNaN: true });
  const offset = fc.double({ min: -1e9, max: 1e9, noNaN: true });
  fc.assert(
    fc.property(size, fc.integer({ min: -30, max: 30 }), offset, (digits, power, shift) => {
      const span = digits * 10 ** power;
      const low = shift * span;
      const ticks = linearTicks([low, low + span], 8);
      assert(ticks.length >= 3 && ticks.length <= 9);
      assert.equal(new Set(ticks.map(({ label }) => label)).size, ticks.length);
      for (const { value, label } of ticks) {
        assertNear(Number(label), value, 1e-4, span);
        assertNear(value, low + span / 2, 0.5001, span);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("logarithmic ticks thin out as the decades grow", () => {
  assert.equal(labelsOf(logTicks([0.9, 60], 8)), "1 2 5 10 20 50");
  assert.equal(labelsOf(logTicks([9e3, 4e6], 4)), "1e4 1e5 1e6");
  assert.equal(labelsOf(logTicks([1e-12, 1], 4)), "1e-12 1e-9 1e-6 1e-3 1e0");
});

Deno.test("a range leaves out what is not finite", () => {
  assert.deepEqual(rangeOf([NaN, 3, -Infinity, -2, Infinity]), [-2, 3]);
  assert.deepEqual(rangeOf([NaN]), [0, 0]);
});
