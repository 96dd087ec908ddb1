/** Reads STL, as text or binary. Its triangles are listed apart, and are joined here at equal corners. */
import { InputError } from "../../solver/errors.ts";
import { isFlat } from "../../solver/mesh/build.ts";
import { Elements } from "./elements.ts";
import { asciiCompatible, Scanner } from "./scanner.ts";

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

/** Nine coordinates per triangle, and the solid that each is listed in. */
interface StlFacets {
  readonly coordinates: number[];
  readonly solids: string[];
}

function binaryFacets(name: string, bytes: Uint8Array): StlFacets | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = view.getUint32(80, true);
  // Binary files may begin with "solid" too, so the length decides. Text read as a count is over 150 million.
  const spare = bytes.length - HEADER_BYTES - FACET_BYTES * count;
  if (spare < 0 || spare >= FACET_BYTES) return undefined;
  const coordinates = Array.from(
    { length: 9 * count },
    (_, i) => view.getFloat32(HEADER_BYTES + FACET_BYTES * Math.floor(i / 9) + 12 + 4 * (i % 9), true),
  );
  const broken = coordinates.findIndex((x) => !Number.isFinite(x));
  if (broken >= 0) {
    throw new InputError(
      `${name}: a corner of triangle ${Math.floor(broken / 9) + 1} is not a number. Export it again.`,
    );
  }
  return { coordinates, solids: [] };
}

function textFacets(input: Scanner): StlFacets {
  const coordinates: number[] = [];
  const solids: string[] = [];
  if (input.peek().toLowerCase() !== "solid") {
    input.fail(
      "this is neither a text STL nor a whole binary one. It may have been cut short: export it again.",
    );
  }
  while (input.more()) {
    input.expect("solid");
    const solid = input.restOfLine();
    while (input.peek().toLowerCase() !== "endsolid") {
      input.expect("facet");
      input.skipLine();
      input.expect("outer");
      input.expect("loop");
      for (let corner = 0; corner < 3; corner++) {
        input.expect("vertex");
        coordinates.push(input.decimal(), input.decimal(), input.decimal());
      }
      input.expect("endloop");
      input.expect("endfacet");
      solids.push(solid);
    }
    input.word();
    input.skipLine();
  }
  return { coordinates, solids };
}

function facetsOf(name: string, bytes: Uint8Array): StlFacets {
  return binaryFacets(name, bytes) ?? textFacets(new Scanner(name, asciiCompatible(bytes)));
}

/** Triangles with two equal corners, which exporters leave behind, are dropped. */
export function readStl(name: string, bytes: Uint8Array): Elements {
  const { coordinates, solids } = facetsOf(name, bytes);
  const elements = new Elements(name);
  const nodeAt = new Map<string, number>();
  for (let facet = 0; facet < coordinates.length / 9; facet++) {
    const nodes = [0, 3, 6].map((offset) => {
      const point = coordinates.slice(9 * facet + offset, 9 * facet + offset + 3);
      const key = point.join();
      if (!nodeAt.has(key)) nodeAt.set(key, elements.points.push(...point) / 3 - 1);
      return nodeAt.get(key)!;
    });
    if (new Set(nodes).size === 3) elements.addSimplex(2, nodes, elements.zoneNamed(2, solids[facet]));
  }
  return elements;
}

/** Whether an STL is a 2D mesh in a plane of constant z, rather than the surface of a solid. */
export function isFlatStl(name: string, bytes: Uint8Array): boolean {
  return isFlat(Float64Array.from(facetsOf(name, bytes).coordinates));
}
