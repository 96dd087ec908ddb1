import { isDeepStrictEqual } from "node:util";
import { keepingWarnings, type Log } from "../solver/log.ts";

/** The last thing that was worked out, and the warnings that came with it. */
export class Memo<T> {
  #last?: { key: unknown; value: T; warnings: string[] };

  async get(key: unknown, log: Log, compute: (log: Log) => T | Promise<T>): Promise<T> {
    if (this.#last && isDeepStrictEqual(this.#last.key, key)) {
      for (const warning of this.#last.warnings) log.warn(warning);
    } else {
      const warnings: string[] = [];
      this.#last = { key, value: await compute(keepingWarnings(log, warnings)), warnings };
    }
    return this.#last.value;
  }
}
