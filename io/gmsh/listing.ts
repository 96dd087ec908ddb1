/** The values and attributes of a .geo's definitions: as Gmsh prints them, or as they are written. */
import { bracketed, type Definition, isLiteral } from "./geo_syntax.ts";
import { OUTPUT } from "./launch.ts";

export interface GeoParameter {
  readonly variable: string;
  /** Its name in ONELAB, such as "Geometry/Radius". */
  readonly name?: string;
  readonly value: number | string;
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  readonly choices?: readonly (number | string)[];
  /** The names of a number's choices. */
  readonly valueLabels?: ReadonlyMap<number, string>;
  readonly units?: string;
  readonly help?: string;
  readonly readOnly: boolean;
  /** ONELAB's level of nesting for a sweep: "1", "2" or "3". */
  readonly loop?: string;
  /** What only ONELAB's window heeds. */
  readonly label?: string;
  readonly visible?: boolean;
  readonly kind?: string;
  readonly changedValue?: number;
  readonly attributes?: Readonly<Record<string, string>>;
}

/** Starts each record that the listing script prints. */
const RECORD = "@lodestone@";
/** What ONELAB is asked to answer for a name that it does not know. */
const UNKNOWN = { number: "-1.2345e300", string: `"${RECORD}"` };

/** The options of a definition that ONELAB keeps as attributes of the same names. */
const TEXT_ATTRIBUTES = [
  "Highlight",
  "Macro",
  "GmshOption",
  "ServerAction",
  "NumberFormat",
  "Graph",
  "MultipleSelection",
];
const FLAG_ATTRIBUTES = ["Closed", "AutoCheck", "ReadOnlyRange"];

const TEXT_OPTIONS = ["Name", "Units", "Help", "Label", "ShortHelp", "Kind", ...TEXT_ATTRIBUTES];
/** Each may be written as text too, and alone it is 1. */
const NUMBER_OPTIONS = [
  "Min",
  "Max",
  "Step",
  "Loop",
  "ReadOnly",
  "Visible",
  "NeverChanged",
  "ChangedValue",
  ...FLAG_ATTRIBUTES,
];

/** An expression whose values go under a key of a definition's records. */
interface Query {
  readonly key: string;
  readonly tokens: readonly string[];
  readonly asString: boolean;
}

function attributeQueries({ isString, attributes }: Definition): Query[] {
  return [...attributes].flatMap(([key, tokens]): Query[] => {
    if (TEXT_OPTIONS.includes(key)) {
      return tokens.length > 0 ? [{ key, tokens, asString: !/^\d/.test(tokens[0]) }] : [];
    }
    if (NUMBER_OPTIONS.includes(key)) {
      return [{ key, tokens: tokens.length > 0 ? tokens : ["1"], asString: isLiteral(tokens) }];
    }
    if (key !== "Choices" && (key !== "Range" || isLiteral(tokens))) return [];
    const parts = tokens[0] === "{" ? bracketed(tokens, 0).parts : [tokens];
    return parts.flatMap((part) => {
      // A choice may carry a label, as in 0 = "Steel".
      const sign = part.indexOf("=");
      if (sign < 0) return [{ key, tokens: part, asString: isString }];
      return [
        { key, tokens: part.slice(0, sign), asString: isString },
        { key: "Labels", tokens: part.slice(sign + 1), asString: true },
      ];
    });
  });
}

/** Commands that print a definition's value and attributes, if the file's run came to that definition. */
export function listing(definition: Definition, index: number): string {
  const { variable, constant, isString, attributes } = definition;
  const print = (key: string, expression: string, asString: boolean): string => {
    const head = `Printf("${RECORD}${index} ${key}") >> "${OUTPUT}";\n`;
    if (asString) return `${head}Printf(Str(${expression})) >> "${OUTPUT}";`;
    return `lodestone_list() = {${expression}};\nFor lodestone_i In {0 : #lodestone_list() - 1}\n` +
      `${head}Printf("%.17g", lodestone_list(lodestone_i)) >> "${OUTPUT}";\nEndFor`;
  };
  const name = attributes.get("Name")?.join(" ");
  const unknown = isString ? UNKNOWN.string : UNKNOWN.number;
  const value = name ? `Get${isString ? "String" : "Number"}(Str(${name}), ${unknown})` : variable!;
  const lines = attributeQueries(definition).map(({ key, tokens, asString }) =>
    print(key, tokens.join(" "), asString)
  );
  const reached = name ? (isString ? `StrCmp(${value}, ${unknown}) != 0` : `${value} != ${unknown}`) : "1";
  const exists = variable && (constant || !name) ? `Exists(${variable})` : "1";
  return [`If (${exists})`, `If (${reached})`, print("Value", value, isString), ...lines, "EndIf", "EndIf"]
    .join("\n");
}

function parameterOf(
  { variable, constant, isString }: Definition,
  records: ReadonlyMap<string, string[]>,
): GeoParameter {
  const text = (key: string): string | undefined => records.get(key)?.[0];
  const flag = (key: string): boolean | undefined => records.has(key) ? Number(text(key)) !== 0 : undefined;
  const finite = (given?: string): number | undefined =>
    Number.isFinite(Number(given)) ? Number(given) : undefined;
  const limit = (key: string, place: number): number | undefined =>
    finite(text(key) ?? records.get("Range")?.[place]);
  const typed = (value: string): number | string => isString ? value : Number(value);
  const name = text("Name");
  const loop = text("Loop");
  const choices = records.get("Choices")?.map(typed);
  const labels = records.get("Labels");
  const attributes = [
    ...TEXT_ATTRIBUTES.filter((key) => records.has(key)).map((key) => [key, text(key)]),
    ...FLAG_ATTRIBUTES.filter((key) => records.has(key)).map((key) => [key, flag(key) ? "1" : "0"]),
  ];
  return {
    variable: variable ?? name!.slice(name!.lastIndexOf("/") + 1),
    name,
    value: typed(text("Value")!),
    min: limit("Min", 0),
    max: limit("Max", 1),
    step: limit("Step", 2),
    choices,
    valueLabels: labels && new Map(labels.map((label, i) => [Number(choices![i]), label])),
    units: text("Units"),
    help: text("Help"),
    // Nothing can reach a DefineNumber that has no name.
    readOnly: flag("ReadOnly") || !constant && name === undefined,
    loop: loop === "0" || loop === "" ? undefined : loop,
    label: text("ShortHelp") ?? text("Label"),
    visible: flag("Visible"),
    kind: text("Kind"),
    changedValue: finite(text("ChangedValue")) ?? (flag("NeverChanged") ? 0 : undefined),
    attributes: attributes.length > 0 ? Object.fromEntries(attributes) : undefined,
  };
}

/** The definitions that were reached, from what the `listing` of each has printed. */
export function parametersIn(printed: string, definitions: readonly Definition[]): GeoParameter[] {
  const records = definitions.map(() => new Map<string, string[]>());
  for (const record of printed.split(RECORD).slice(1)) {
    const [, index, key, value] = /^(\d+) (\w+)\n(.*)\n$/s.exec(record) ?? [];
    records[Number(index)]?.set(key, [...records[Number(index)].get(key) ?? [], value]);
  }
  return definitions.flatMap((definition, i) =>
    records[i].has("Value") ? [parameterOf(definition, records[i])] : []
  );
}

/** What Gmsh would print for a plain number or plain text. */
function literalOf({ tokens, asString }: Query): string | undefined {
  const text = tokens.join("");
  if (asString) return /^"([^"%\\\r\n]*)"$/.exec(text)?.[1];
  const isNumber = tokens.length === (tokens[0] === "-" ? 2 : 1) && /^-?[\d.]/.test(text);
  return isNumber && Number.isFinite(Number(text)) ? String(Number(text)) : undefined;
}

/** The parameter of a definition that is sure to be reached. Nothing, if it has no name, or any of it is computed. */
export function writtenParameter(definition: Definition): GeoParameter | undefined {
  const value = { key: "Value", tokens: definition.value, asString: definition.isString };
  const records = new Map<string, string[]>();
  for (const query of [value, ...attributeQueries(definition)]) {
    const literal = literalOf(query);
    if (literal === undefined) return undefined;
    records.set(query.key, [...records.get(query.key) ?? [], literal]);
  }
  return records.get("Name")?.[0] ? parameterOf(definition, records) : undefined;
}
