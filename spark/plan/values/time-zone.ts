import { SparkError } from '../errors.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND, MILLIS_PER_DAY } from './calendar.js';
import { floorDivide } from './numbers.js';

/** The JVM's three-letter names, which differ from ICU's. */
const SHORT_IDS: Readonly<Record<string, string>> = {
  ACT: 'Australia/Darwin',
  AET: 'Australia/Sydney',
  AGT: 'America/Argentina/Buenos_Aires',
  ART: 'Africa/Cairo',
  AST: 'America/Anchorage',
  BET: 'America/Sao_Paulo',
  BST: 'Asia/Dhaka',
  CAT: 'Africa/Harare',
  CNT: 'America/St_Johns',
  CST: 'America/Chicago',
  CTT: 'Asia/Shanghai',
  EAT: 'Africa/Addis_Ababa',
  ECT: 'Europe/Paris',
  IET: 'America/Indiana/Indianapolis',
  IST: 'Asia/Kolkata',
  JST: 'Asia/Tokyo',
  MIT: 'Pacific/Apia',
  NET: 'Asia/Yerevan',
  NST: 'Pacific/Auckland',
  PLT: 'Asia/Karachi',
  PNT: 'America/Phoenix',
  PRT: 'America/Puerto_Rico',
  PST: 'America/Los_Angeles',
  SST: 'Pacific/Guadalcanal',
  VST: 'Asia/Ho_Chi_Minh',
  EST: '-05:00',
  MST: '-07:00',
  HST: '-10:00',
};

const MAX_DATE_MILLIS = 8.64e15;
const MAX_REMEMBERED_DAYS = 100_000;

function parseOffset(text: string): number | undefined {
  const match = /^([+-])(?:(\d{1,2})(?::(\d{1,2})(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = [2, 3, 4].map((group) => Number(match[group] ?? match[group + 3] ?? 0));
  const total = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || total > 18 * 3600) return undefined;
  return match[1] === '-' ? 0 - total : total;
}

/** A region or a fixed offset, with the JVM's rules for the hours that daylight saving skips and repeats. */
export class TimeZone {
  static readonly #known = new Map<string, TimeZone>();

  /** The region's name, or the offset as it was written. */
  readonly id: string;
  /** Seconds ahead of UTC, for a zone whose offset never changes. */
  readonly fixedOffset: number | undefined;
  readonly #format: Intl.DateTimeFormat | undefined;
  readonly #offsetAtMidnight = new Map<number, number>();

  private constructor(id: string, rule: number | Intl.DateTimeFormat) {
    this.id = id;
    if (typeof rule === 'number') this.fixedOffset = rule;
    else this.#format = rule;
  }

  /** The zone of this name, or null when there is none. */
  static find(name: string): TimeZone | null {
    const zone = TimeZone.#known.get(name) ?? TimeZone.#create(Object.hasOwn(SHORT_IDS, name) ? SHORT_IDS[name] : name);
    if (zone) TimeZone.#known.set(name, zone);
    return zone;
  }

  static #create(id: string): TimeZone | null {
    if (/^(Z|UT|(Etc\/)?(UTC|GMT))$/.test(id)) return new TimeZone(id, 0);
    const offset = parseOffset(id.replace(/^(UTC|GMT|UT)/, ''));
    if (offset !== undefined) return new TimeZone(id, offset);
    if (!/^[A-Z]/.test(id)) return null;
    try {
      return new TimeZone(id, new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset' }));
    } catch {
      return null;
    }
  }

  /** Seconds ahead of UTC at an instant. */
  offsetAt(instant: bigint): number {
    if (this.fixedOffset !== undefined) return this.fixedOffset;
    // Asking Intl is slow, and on most days the offset does not change.
    const day = Number(floorDivide(instant, MICROS_PER_DAY));
    const offset = this.#midnightOffset(day);
    return offset === this.#midnightOffset(day + 1) ? offset : this.#lookUp(Number(floorDivide(instant, 1000n)));
  }

  /** What a wall clock in this zone shows at an instant. */
  toLocal(instant: bigint): bigint {
    return instant + BigInt(this.offsetAt(instant)) * MICROS_PER_SECOND;
  }

  /** The instant of a wall-clock time: the earlier one in a repeated hour, and moved forward in a skipped one. */
  toInstant(local: bigint): bigint {
    const [before, after] = [-MICROS_PER_DAY, MICROS_PER_DAY].map(
      (shift) => local - BigInt(this.offsetAt(local + shift)) * MICROS_PER_SECOND,
    );
    return this.toLocal(before) !== local && this.toLocal(after) === local ? after : before;
  }

  #midnightOffset(day: number): number {
    let offset = this.#offsetAtMidnight.get(day);
    if (offset === undefined) {
      if (this.#offsetAtMidnight.size > MAX_REMEMBERED_DAYS) this.#offsetAtMidnight.clear();
      offset = this.#lookUp(day * MILLIS_PER_DAY);
      this.#offsetAtMidnight.set(day, offset);
    }
    return offset;
  }

  #lookUp(millis: number): number {
    const text = this.#format!.format(Math.max(-MAX_DATE_MILLIS, Math.min(MAX_DATE_MILLIS, millis)));
    return parseOffset(text.slice(text.indexOf('GMT') + 3).replace('−', '-')) ?? 0;
  }
}

export function zoneNamed(name: string): TimeZone {
  const zone = TimeZone.find(name);
  if (zone) return zone;
  const message = `'${name}' is not a time zone. Give a region such as America/Chicago, or an offset such as +01:00.`;
  throw new SparkError('INVALID_TIMEZONE', message);
}

export const UTC = TimeZone.find('UTC')!;
