import { SparkError } from '../../plan/errors.js';
import { STRING, field, structOf } from '../../plan/types.js';
import { type FileFormat, type FormatReader, refusingTypes } from '../formats.js';
import { readLines, readWholeText } from './lines.js';
import { textSettings } from './settings.js';

export const textFormat: FileFormat = {
  checkSchema(schema) {
    if (schema.fields.length !== 1)
      throw new SparkError(
        'TEXT_DATA_SOURCE_WITH_MULTI_COLUMNS',
        `A text file has one column, not ${schema.fields.length}. Join them with concat_ws, or use CSV.`,
      );
    refusingTypes('A text file', ({ kind }) => kind !== 'string', 'Cast it to a string.')(schema);
  },
  open(_, options, schema = structOf([field('value', STRING)])) {
    const [settings, isWhole] = [textSettings(options), options.flag('wholetext')];
    const reader: FormatReader = {
      async *read(files) {
        for (const file of files) {
          const blocks = isWhole ? [[await readWholeText(file.file, settings)]] : readLines(file.file, settings);
          for await (const lines of blocks) yield { file, batch: { length: lines.length, columns: [lines] } };
        }
      },
    };
    return Promise.resolve({ schema, reader });
  },
  lines: () => ({ extension: '.txt', line: ([text]) => (text as string | null) ?? '' }),
};
