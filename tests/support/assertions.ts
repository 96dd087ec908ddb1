import assert from "node:assert/strict";
import { InputError } from "../../solver/errors.ts";
import { SILENT } from "../../solver/log.ts";

/** `actual` lies within `tolerance · scale` of `expected`; the scale is `expected` itself unless given. */
export function assertNear(actual, expected, tolerance, scale = Math.abs(expected)) {
  assert(
    Math.abs(actual - expected) <= tolerance * scale,
    `expected ${expected} within ${tolerance * scale}, got ${actual}`,
  );
}

/** `action` fails with an InputError whose message matches every pattern. */
export async function assertRefused(action, ...patterns) {
  await assert.rejects(async () => await action(), (error) => {
    if (!(error instanceof InputError)) throw error;
    for (const pattern of patterns) assert.match(error.message, pattern);
    return true;
  });
}

/** A Log that keeps its notices and warnings. */
export function recordingLog() {
  const notices = [];
  const warnings = [];
  return {
    ...SILENT,
    notices,
    warnings,
    notice: (text) => notices.push(text),
    warn: (text) => warnings.push(text),
  };
}
