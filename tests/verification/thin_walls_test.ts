import { testCases } from "./case.ts";
import { CASES } from "./thin_walls.ts";

testCases(CASES);
