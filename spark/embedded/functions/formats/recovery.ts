import { SparkError } from '../../../plan/errors.js';
import { FileOptions } from '../../../plan/files.js';
import { type DataType, structOf } from '../../../plan/types.js';
import { splitCorruptColumn } from '../../../plan/values/corrupt-column.js';
import type { Value } from '../../../plan/values/value.js';
import type { CallSite } from '../define.js';

/** How malformed text is treated. */
export interface Recovery {
  /** The type without the field that holds malformed text. */
  readonly readType: DataType;
  /** The result for one text, from what could be read of it. */
  finish(text: string, value: Value | undefined, isMalformed: boolean): Value;
}

export function recovery(type: DataType, options: FileOptions, site: CallSite): Recovery {
  const mode = options.text('mode')?.toUpperCase();
  if (mode === 'DROPMALFORMED')
    throw new SparkError('PARSE_MODE_UNSUPPORTED', `${site.name} takes the mode PERMISSIVE or FAILFAST.`);
  const { position, parsedSchema } = splitCorruptColumn(
    type.kind === 'struct' ? type : structOf([]),
    options,
    site.settings,
  );
  return {
    readType: type.kind === 'struct' ? parsedSchema : type,
    finish(text, value, isMalformed) {
      if (isMalformed && mode === 'FAILFAST') {
        const message = `${site.name} cannot read '${text.slice(0, 200)}' by its schema. The mode PERMISSIVE gives nulls there.`;
        throw new SparkError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', message);
      }
      if (type.kind !== 'struct') return value ?? null;
      const values = (value as Value[] | undefined) ?? parsedSchema.fields.map(() => null);
      return position < 0 ? values : values.toSpliced(position, 0, isMalformed ? text : null);
    },
  };
}
