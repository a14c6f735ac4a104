import { closest, distance } from 'fastest-levenshtein';
import { output } from '../../display/output.js';
import type { FileOptions } from '../plan/files.js';

const OBEYED = `allowBackslashEscapingAnyCharacter allowComments allowNonNumericNumbers allowNumericLeadingZeros
  allowSingleQuotes allowUnquotedControlChars allowUnquotedFieldNames basePath charset columnNameOfCorruptRecord comment
  compression dateFormat decimalMark delimiter dropFieldIfAllNull emptyValue encoding enforceSchema escape escapeFormulas
  escapeQuotes extension header ignoreLeadingWhiteSpace ignoreNullFields ignoreTrailingWhiteSpace inferSchema
  inferTimestamp lineSep locale maxRecordsPerFile mergeSchema mode modifiedAfter modifiedBefore multiLine nanValue
  negativeInf nullValue numFeatures partitionOverwriteMode path pathGlobFilter positiveInf preferDate prefersDecimal pretty
  primitivesAsString quote quoteAll recursiveFileLookup sep skipEmptyRows skipRows sortKeys timeZone timestampFormat
  timestampNTZFormat unescapedQuoteHandling vectorType wholetext`;
/** Spark's options for its own speed and limits, which change no answer. */
const HARMLESS = 'columnPruning inputBufferSize maxCharsPerColumn maxColumns samplingRatio';

const KNOWN = new Map(`${OBEYED} ${HARMLESS}`.split(/\s+/).map((name) => [name.toLowerCase(), name]));
/** What other libraries call them. */
const OTHER_NAMES = new Map([
  ['separator', 'sep'],
  ['decimal', 'decimalMark'],
  ['na_values', 'nullValue'],
  ['quotechar', 'quote'],
  ['hasheader', 'header'],
]);

function meantBy(name: string): string | undefined {
  const nearest = closest(name, [...KNOWN.keys()]);
  return OTHER_NAMES.get(name) ?? (distance(name, nearest) <= 2 ? KNOWN.get(nearest) : undefined);
}

/** Spark passes over an option that it does not know without a word, so a misspelt one goes unseen. */
export function tellUnknownOptions(options: FileOptions): void {
  for (const [name] of options.entries().filter(([given]) => !KNOWN.has(given))) {
    const meant = meantBy(name);
    output().notice(`The option ${name} has no effect here.${meant ? ` Did you mean ${meant}?` : ''}`);
  }
}
