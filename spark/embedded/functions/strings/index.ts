import { characterFunctions } from './characters.js';
import { encodingFunctions } from './encodings.js';
import { joiningFunctions } from './joining.js';
import { likeFunctions } from './like.js';
import { numberTextFunctions } from './numbers/functions.js';
import { regexFunctions } from './regex/functions.js';
import { searchingFunctions } from './searching.js';
import { sliceFunctions } from './slices.js';
import { wordFunctions } from './words.js';

export const STRING_TABLES = [
  characterFunctions,
  encodingFunctions,
  joiningFunctions,
  likeFunctions,
  numberTextFunctions,
  regexFunctions,
  searchingFunctions,
  sliceFunctions,
  wordFunctions,
];
