import { datetimeConstructors } from './constructors.js';
import { dateFunctions } from './dates.js';
import { fieldFunctions } from './fields.js';
import { instantFunctions } from './instants.js';
import { shiftFunctions } from './shifts.js';
import { datetimeTextFunctions } from './text.js';

export const DATETIME_TABLES = [
  datetimeConstructors,
  dateFunctions,
  fieldFunctions,
  instantFunctions,
  shiftFunctions,
  datetimeTextFunctions,
];
