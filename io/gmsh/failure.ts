/** What is said when Gmsh fails: its first error, its version, and what to do about it. */
import { InputError, RunError } from "../../solver/errors.ts";

/** Gmsh died, or gave a wrong mesh, without an error of its own. */
export class GmshCrash extends RunError {}

export class GmshTimeout extends RunError {}

/** Whether other sizes might succeed, as they cannot when time, memory or the disk have run out. */
export function isMeshingFailure(error: unknown): error is Error {
  return error instanceof InputError || error instanceof GmshCrash;
}

/** The triangles of two faces cross, mostly because they are too coarse for a narrow gap or a thin curved wall. */
export const CROSSING_FACES =
  /PLC Error|Invalid boundary mesh|No elements in volume|intersect|overlapping facets|recover (the )?(edge|boundary)/i;

const ADVICE: readonly (readonly [RegExp, (gmsh: string) => string])[] = [
  [
    /Unknown (variable|option|(number|string) option|field|plugin|command|function|action)|syntax error/i,
    (gmsh) => `Correct that line. If the file was written for a newer version than ${gmsh}, install that.`,
  ],
  [/Unable to open|Could not open/i, () => "Check that the file which it names is there, and may be read."],
  [/line \d+/, () => "Correct that line: the later errors mostly follow from it."],
  [/Could not read|STEP/, () => "Export the part again, as STEP AP203 or AP214."],
  [
    CROSSING_FACES,
    () =>
      "Faces cross, or their triangles do. Try a smaller characteristic_length_max. If bodies overlap, unite them, or " +
      'bond them with "geometry": { "join": … }.',
  ],
];

/** `gmsh` is its name and version. */
export function adviceOn(firstError: string, source: string, gmsh: string): string {
  return ADVICE.find(([pattern]) => pattern.test(firstError))?.[1](gmsh) ??
    `Try another characteristic_length_max or a newer Gmsh, or open ${source} in Gmsh to see where it fails.`;
}
