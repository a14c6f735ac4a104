import { SparkError } from '../../../../plan/errors.js';
import { type DecimalType, MAX_PRECISION, decimal } from '../../../../plan/types.js';
import { type Decimal, absolute, formatDecimal } from '../../../../plan/values/decimals.js';
import { BIGINT_DIGITS, unscaledSql } from '../../../sql/decimals.js';
import type { Emitter, Operand } from '../../../sql/emitter.js';
import type { FastPath } from '../../../sql/fast-path.js';
import { castSql } from '../../../sql/text.js';
import { fixedPointSql } from './format-sql.js';

const TEMPLATE =
  /^(?<lead>S|MI)?(?<dollar>\$)?(?<whole>[09][09,]*)?(?:(?<point>\.)(?<fraction>[09]*))?(?<trail>S|MI)?(?<brackets>PR)?$/;

/** A format of `to_number` and `to_char`, such as `S$999,990.00`. */
export class NumberTemplate {
  readonly type: DecimalType;
  readonly #parts: Partial<Record<string, string>>;
  readonly #whole: string;
  readonly #shape: RegExp;

  constructor(format: string) {
    const parts = TEMPLATE.exec(format.toUpperCase().replaceAll('G', ',').replaceAll('D', '.'))?.groups;
    const { lead, dollar, whole = '', point, fraction = '', trail, brackets } = parts ?? {};
    const precision = whole.replaceAll(',', '').length + fraction.length;
    if (!parts || precision === 0 || precision > MAX_PRECISION || /,(,|$)/.test(whole) || (lead && lead === trail)) {
      const message = `'${format}' is not a number format. In this order it may have S or MI, $, the digits 0 or 9 with commas, a point with digits, and S, MI or PR.`;
      throw new SparkError('INVALID_FORMAT.UNEXPECTED_TOKEN', message);
    }
    this.type = decimal(precision, fraction.length);
    this.#parts = parts;
    this.#whole = whole;
    const sign = (token: string | undefined): string => (token === 'S' ? '[+-]?' : token ? '-?' : '');
    const digits = `(${whole ? '[\\d,]*' : ''})${point ? `(?:\\.(\\d{0,${fraction.length}}))?` : ''}`;
    const body = `${sign(lead)}${dollar ? '\\$' : ''}${digits}${sign(trail)}`;
    this.#shape = new RegExp(brackets ? `^(?:<(?=.*>$)|(?!.*>$))${body}>?$` : `^${body}$`);
  }

  /** The unscaled value of a text, or null where it does not match. */
  parse(input: string): bigint | null {
    const text = input.replace(/\s/g, '');
    const [, whole, fraction = ''] = this.#shape.exec(text) ?? [];
    if (whole === undefined || !/\d/.test(whole + fraction)) return null;
    const [given, wanted] = [whole, this.#whole].map((side) => side.split(',').reverse());
    const fits = (group: string, index: number): boolean => {
      const count = given[index]?.length ?? 0;
      return group.startsWith('0') ? count === group.length : count <= group.length;
    };
    if (given.length > wanted.length || !wanted.every(fits)) return null;
    const size = BigInt(whole.replaceAll(',', '') + fraction.padEnd(this.type.scale, '0'));
    return (text.match(/[-<]/g)?.length ?? 0) % 2 ? -size : size;
  }

  /** DuckDB's `parse`, where the format has no sign, and the text has its commas and no space. */
  nativeParse(text: Operand): FastPath | undefined {
    const { lead, dollar, point, trail, brackets } = this.#parts;
    if (lead || trail || brackets || !this.#whole || this.#whole.includes('0')) return undefined;
    const groups = this.#whole.split(',');
    const wholes = groups.map((group, index) =>
      [
        String.raw`\d{1,${group.length}}`,
        ...groups.slice(index + 1).map(({ length }) => String.raw`\d{${length}}`),
      ].join(),
    );
    const fraction = point && this.type.scale > 0 ? String.raw`(\.\d{1,${this.type.scale}})?` : '';
    const unmarked = dollar ? `substring(${text}, 2)` : text;
    return {
      test: `regexp_full_match(${text}, '${dollar ? '[$]' : ''}(${wholes.join('|')})${fraction}')`,
      sql: castSql(groups.length > 1 ? `replace(${unmarked}, ',', '')` : unmarked, this.type),
    };
  }

  /** DuckDB's `format`, where the format has no sign, a fraction, and groups of three that start with 9. */
  nativeFormat(value: Operand, emit: Emitter): FastPath | undefined {
    const { lead, dollar = '', point, trail, brackets } = this.#parts;
    const { precision, scale } = this.type;
    const isPlain = /^(9[09]*|9[09]{0,2}(,9[09]{2})+)$/.test(this.#whole) && point !== undefined && scale > 0;
    if (lead || trail || brackets || !isPlain || (value.type as DecimalType).scale > scale) return undefined;
    const digits = unscaledSql(value, Math.min(precision, BIGINT_DIGITS), scale);
    if (!digits || scale >= BIGINT_DIGITS) return undefined;
    const width = this.#whole.length + 1 + scale;
    const text = emit.bind(`abs(${digits.sql})`, (size) => fixedPointSql(size, scale, this.#whole.includes(',')));
    return {
      test: digits.test,
      sql: emit.bind(text, (name) => `'${dollar}' || repeat(' ', ${width} - strlen(${name})) || ${name}`),
    };
  }

  format({ unscaled, scale }: Decimal): string {
    const { lead, dollar = '', point, trail, brackets } = this.#parts;
    const [before, after = ''] = formatDecimal(absolute(unscaled), scale).split('.');
    const [wholeDigits, fractionDigits] = [before.replace(/^0/, ''), after.replace(/0+$/, '')];
    const room = this.type.precision - this.type.scale;
    const overflows = wholeDigits.length > room || fractionDigits.length > this.type.scale;
    const digits = overflows ? '#'.repeat(room) : wholeDigits.padStart(room);
    let [position, text] = [0, ''];
    for (const group of this.#whole.split(',')) {
      if (position > 0) text += /\d$/.test(text) ? ',' : ' ';
      const part = digits.slice(position, (position += group.length));
      text += group.startsWith('0') ? part.replaceAll(' ', '0') : part;
    }
    const isNegative = unscaled < 0n;
    const sign = (token: string | undefined): string => (!token ? '' : isNegative ? '-' : token === 'S' ? '+' : ' ');
    // A sign or an opening bracket moves up to the first digit.
    const opening = (brackets && isNegative ? '<' : '') + sign(lead);
    text = (dollar + text).replace(/^ */, (spaces) => spaces + opening);
    if (point) {
      const fraction = overflows ? '#'.repeat(this.type.scale) : fractionDigits.padEnd(this.type.scale, '0');
      text = `${text.replace(/ $/, '0')}${fraction ? '.' : ' '}${fraction}`;
    }
    return text + sign(trail) + (!brackets ? '' : isNegative ? '>' : '  ');
  }
}
