import { aggregateFunctions } from './aggregates.js';
import { arithmeticFunctions } from './arithmetic.js';
import { comparisonFunctions } from './comparison.js';
import { conditionalFunctions } from './conditional.js';
import { constructorFunctions } from './constructors.js';
import { DATETIME_TABLES } from './datetime/index.js';
import type { FunctionDefinition, FunctionTable } from './define.js';
import { csvFunctions } from './formats/csv.js';
import { jsonFunctions } from './formats/json.js';
import { urlFunctions } from './formats/url.js';
import { hashFunctions } from './hashes/index.js';
import { MATH_TABLES } from './math/index.js';
import { sessionFunctions } from './session.js';
import { STRING_TABLES } from './strings/index.js';

/** Every built-in function, by the heading that the docs list it under. */
export const FAMILIES: Readonly<Record<string, readonly FunctionTable[]>> = {
  Aggregates: [aggregateFunctions],
  Conditions: [comparisonFunctions, conditionalFunctions],
  Constructors: [constructorFunctions],
  'Dates and times': DATETIME_TABLES,
  Hashes: [hashFunctions],
  'JSON, CSV and URLs': [jsonFunctions, csvFunctions, urlFunctions],
  Mathematics: [arithmeticFunctions, ...MATH_TABLES],
  Session: [sessionFunctions],
  Strings: STRING_TABLES,
};

function byEveryName(): Map<string, FunctionDefinition> {
  const functions = new Map<string, FunctionDefinition>();
  for (const [main, definition] of Object.values(FAMILIES)
    .flat()
    .flatMap((table) => Object.entries(table))) {
    for (const name of [main, ...(definition.aliases ?? [])]) {
      if (functions.has(name)) throw new Error(`The function ${name} is defined twice.`);
      functions.set(name, definition);
    }
  }
  return functions;
}

export const BUILT_INS: ReadonlyMap<string, FunctionDefinition> = byEveryName();
