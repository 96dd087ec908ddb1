/** The failures that are not bugs. Their messages are written for the user. */

/** The keys and list indices that lead to a value of a JSON file. */
export type KeyPath = readonly (string | number)[];

/** The input is at fault. The message names the place, the cause and the likely fix. */
export class InputError extends Error {
  /** Always `"InputError"`. */
  override name = "InputError";
  /** The keys and list indices that lead to the fault, if it is in the model. */
  path?: readonly (string | number)[];
  /** The file that `path` is in, once the message names it. */
  file?: string;
}

/** The input may be sound, but the run cannot finish: no convergence, a lost GPU, a full disk. */
export class RunError extends Error {
  /** Always `"RunError"`. */
  override name = "RunError";
}

/** Such as "metadata.poisson_ratio: must be below 0.5". */
export function about(path: KeyPath, text: string): string {
  return `${path.join(".") || "the file"}: ${text}`;
}

/** The refusal of the value at `path`. */
export function refusal(path: KeyPath, text: string): InputError {
  return Object.assign(new InputError(about(path, text)), { path });
}
