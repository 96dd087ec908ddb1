/** Reads flat meshes in the formats of computer graphics, OFF and OBJ. */
import { Elements } from "./elements.ts";
import type { Scanner } from "./scanner.ts";

function addFace(input: Scanner, elements: Elements, nodes: number[], zone: number): void {
  if (nodes.length === 3) elements.addSimplex(2, nodes, zone);
  else if (nodes.length === 4) elements.addQuadrangle(nodes, zone);
  else input.fail(`a face has ${nodes.length} corners. Triangulate the mesh when you export it.`);
}

export function readOff(input: Scanner): Elements {
  const elements = new Elements(input.name);
  // The keyword is optional. Its prefixes announce texture coordinates, colours and normals, which are skipped.
  if (/^(ST)?C?N?OFF$/i.test(input.peek())) input.word();
  const nodes = input.checked(input.whole(), "vertices", 3);
  const faces = input.checked(input.whole(), "faces", 4);
  input.skipLine();
  for (let node = 0; node < nodes; node++) {
    elements.points.push(...input.row(3, "x, y and z"));
    input.skipLine();
  }
  for (let face = 0; face < faces; face++) {
    const corners = input.row(input.checked(input.whole(), "corners"), "the face's corners");
    addFace(
      input,
      elements,
      corners.map((corner) => input.nodeIndex(corner, 0, nodes)),
      elements.zoneNamed(2),
    );
    input.skipLine();
  }
  input.expectEnd();
  return elements;
}

/** The nodes of a face or a line. Each may be followed by /texture/normal, and a negative one counts back. */
function objNodes(input: Scanner, count: number): number[] {
  const nodes: number[] = [];
  while (input.moreOnLine()) {
    const word = input.word();
    const number = /^-?\d+(?=\/|$)/.exec(word)?.[0] ?? input.unexpected("a vertex number", word);
    nodes.push(input.nodeIndex(Number(number) < 0 ? count + 1 + Number(number) : Number(number), 1, count));
  }
  return nodes;
}

/** Faces and lines answer to the names of their object, groups and material. */
export function readObj(input: Scanner): Elements {
  const elements = new Elements(input.name);
  const current = new Map<string, string[]>();
  let names: string[] = [];
  let key = "";
  const zone = (dimension: number): number => elements.lists[dimension].zone(key, () => names);
  while (input.more()) {
    const keyword = input.word().toLowerCase();
    if (keyword === "v") elements.points.push(...input.row(3, "x, y and z"));
    else if (keyword === "f") addFace(input, elements, objNodes(input, elements.nodeCount), zone(2));
    else if (keyword === "l") {
      const nodes = objNodes(input, elements.nodeCount);
      for (let i = 1; i < nodes.length; i++) elements.addSimplex(1, [nodes[i - 1], nodes[i]], zone(1));
    } else if (keyword === "o" || keyword === "g" || keyword === "usemtl") {
      const rest = input.restOfLine();
      current.set(keyword, keyword === "g" ? rest.split(/\s+/) : [rest]);
      names = [...new Set([...current.values()].flat().filter(Boolean))];
      key = names.join("\n");
    } else if (!/^[a-z][a-z_2]*$/.test(keyword)) input.unexpected("a keyword such as v or f", keyword);
    input.skipLine();
  }
  return elements;
}
