import { padDigits } from '../datetimes.js';
import { TimeZone } from '../time-zone.js';

/** Each English locale knows the abbreviations of its own part of the world. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-CA', 'en-ZA', 'en-SG'];

/** The regions that abbreviations in parsed text stand for. */
const REGIONS: Readonly<Record<string, string>> = {
  'EST EDT ET': 'America/New_York',
  'CST CDT CT': 'America/Chicago',
  'MST MDT MT': 'America/Denver',
  'PST PDT PT': 'America/Los_Angeles',
  'AKST AKDT': 'America/Juneau',
  'CET CEST': 'Europe/Paris',
  'EET EEST': 'Europe/Bucharest',
  'WET WEST': 'Atlantic/Canary',
  'AEST AEDT': 'Australia/Sydney',
  'NZST NZDT': 'Pacific/Auckland',
  HST: 'Pacific/Honolulu',
  JST: 'Asia/Tokyo',
  KST: 'Asia/Seoul',
  HKT: 'Asia/Hong_Kong',
  SGT: 'Asia/Singapore',
};

export function zoneOfAbbreviation(name: string): TimeZone | null {
  const entry = Object.entries(REGIONS).find(([names]) => names.split(' ').includes(name.toUpperCase()));
  return entry ? TimeZone.find(entry[1]) : null;
}

/** An offset as the letter `x` writes it, when it stands `count` times. */
export function formatOffset(offset: number, count: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60];
  const shown = count > 3 && parts[2] ? 3 : count > 1 || parts[1] ? 2 : 1;
  const digits = parts.slice(0, shown).map((part) => padDigits(part));
  return (offset < 0 ? '-' : '+') + digits.join(count === 3 || count === 5 ? ':' : '');
}

/** The zone's id as the JVM normalizes it. */
export function zoneId({ id, fixedOffset }: TimeZone): string {
  if (fixedOffset === undefined || !/^[+-]/.test(id)) return id;
  return fixedOffset === 0 ? 'Z' : formatOffset(fixedOffset, 5);
}

const names = new Map<string, string>();

function lookUpName(zone: TimeZone, instant: bigint, style: 'short' | 'long'): string {
  const nameIn = (locale: string, timeZoneName: 'short' | 'long'): string =>
    new Intl.DateTimeFormat(locale, { timeZone: zone.id, timeZoneName })
      .formatToParts(Number(instant / 1000n))
      .find(({ type }) => type === 'timeZoneName')!.value;
  if (style === 'long') return nameIn('en-US', 'long');
  const known = LOCALES.map((locale) => nameIn(locale, 'short')).find((name) => /^[A-Z]+$/.test(name));
  return known ?? nameIn('en-US', 'long').replace(/[a-z ]/g, '');
}

/** The English name of a zone at an instant, such as `PDT` or `Pacific Daylight Time`. */
export function zoneName(zone: TimeZone, instant: bigint, style: 'short' | 'long'): string {
  if (/[+-]\d/.test(zone.id) || zone.id === 'Z') return zoneId(zone);
  const key = `${zone.id} ${zone.offsetAt(instant)} ${style}`;
  if (!names.has(key)) names.set(key, lookUpName(zone, instant, style));
  return names.get(key)!;
}
