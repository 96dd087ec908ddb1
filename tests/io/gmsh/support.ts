import { join } from "node:path";
import { findGmsh } from "../../../io/gmsh/run.ts";
import { recordingLog } from "../../support/assertions.ts";
import { hasGmsh, inTempDir } from "../../support/environment.ts";

/** A test that gets a context for the real Gmsh, and a function that writes a file into an empty folder. */
export function gmshTest(name, body) {
  Deno.test({ name, ignore: !hasGmsh }, () =>
    inTempDir((folder) => {
      const write = (file, content) => {
        const path = join(folder, file);
        Deno.mkdirSync(join(path, ".."), { recursive: true });
        Deno.writeFileSync(path, typeof content === "string" ? new TextEncoder().encode(content) : content);
        return path;
      };
      return body({ context: { command: findGmsh(), log: recordingLog() }, write, folder });
    }));
}

/** Runs Gmsh as a user would, and fails if it does. */
export function gmsh(...args) {
  const { success, stderr } = new Deno.Command(findGmsh(), { args }).outputSync();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
}

/** A 2 × 1 plate whose right half is a second surface. It has no physical groups. */
export const PLATE = `
Point(1) = {0, 0, 0, 0.5}; Point(2) = {1, 0, 0, 0.5}; Point(3) = {2, 0, 0, 0.5};
Point(4) = {2, 1, 0, 0.5}; Point(5) = {1, 1, 0, 0.5}; Point(6) = {0, 1, 0, 0.5};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
`;

/** A 4 × 2 × 1 block with a bore of radius 0.5. */
export const BORED_BLOCK = `
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 4, 2, 1}; Cylinder(2) = {2, 1, 0, 0, 0, 1, 0.5};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
`;
