/** What the server asks of a worker, and what that replies. */
import type { DataName, Json } from "../../io/server/protocol.ts";
import type { Fault } from "../../io/view/data.ts";

/** `text` is the model's. */
export type Request =
  | { readonly kind: "starter" | "solve" }
  | { readonly kind: "survey"; readonly text: string }
  | { readonly kind: "choose"; readonly text: string; readonly part: number };

/** What the model must say to take one part of a sheet. */
export interface Chosen {
  readonly geometry?: Json;
  readonly size: number;
}

/** The last reply to a request. */
export interface Outcome {
  readonly fault?: Fault;
  readonly starter?: string;
  readonly chosen?: Chosen;
  /** The further files that the model and the geometry refer to. */
  readonly dependencies?: readonly string[];
  /** Where the results are. */
  readonly written?: string;
}

export type Report =
  | { readonly kind: "progress" | "notice"; readonly text: string }
  /** Comes before a survey's meshing. It has the value of `geometry_scale`, if that is a sound one. */
  | { readonly kind: "scale"; readonly scale?: number }
  /** Packed, for the page. Without `bytes` there is no longer any. A result has the `model` that it is of, as plain JSON. */
  | {
    readonly kind: "data";
    readonly name: DataName;
    readonly bytes?: Uint8Array<ArrayBuffer>;
    readonly model?: string;
  };

export type Reply = Report | { readonly kind: "outcome"; readonly outcome: Outcome };
