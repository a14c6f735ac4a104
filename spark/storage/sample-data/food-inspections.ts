import { Random } from '../../plan/random.js';

interface Rule {
  readonly heading: string;
  /** How much a breach counts towards failing. */
  readonly weight: number;
  readonly findings: readonly string[];
}

// Every name, address and note below is invented.
const RULES: readonly Rule[] = [
  {
    heading: '2. COLD FOOD KEPT COLD',
    weight: 3,
    findings: ['WALK-IN COOLER READS 52F', 'RAW CHICKEN HELD AT 49F', 'MILK LEFT OUT, WARM TO THE TOUCH'],
  },
  {
    heading: '3. HOT FOOD KEPT HOT',
    weight: 2.5,
    findings: ['SOUP HELD AT 110F', 'RICE COOLING OVERNIGHT IN DEEP PANS'],
  },
  { heading: '9. HOT RUNNING WATER', weight: 3, findings: ['NO HOT WATER AT ANY TAP', 'WATER HEATER BROKEN'] },
  {
    heading: '12. HAND WASHING',
    weight: 2,
    findings: ['NO SOAP OR TOWELS AT THE SINK', 'HAND SINK BLOCKED BY CRATES'],
  },
  {
    heading: '18. NO SIGN OF PESTS',
    weight: 3.5,
    findings: ['MOUSE DROPPINGS FOUND', 'LIVE ROACHES SEEN', 'GAP UNDER THE DOOR LETS RODENTS IN'],
  },
  {
    heading: '21. CERTIFIED MANAGER PRESENT',
    weight: 1.5,
    findings: ['NO CERTIFICATE ON SITE', 'CERTIFICATE HAS EXPIRED'],
  },
  {
    heading: '30. FOOD LABELLED',
    weight: 0.2,
    findings: ['BULK BINS HAVE NO LABELS', 'PREPARED SAUCES CARRY NO DATE'],
  },
  {
    heading: '32. SURFACES IN GOOD REPAIR',
    weight: 0.2,
    findings: ['CUTTING BOARDS ARE WORN', 'SHELVES ARE RUSTY', 'DOOR GASKET IS TORN'],
  },
  {
    heading: '33. EQUIPMENT CLEAN',
    weight: 0.3,
    findings: ['GREASE ON THE HOOD FILTERS', 'SCALE INSIDE THE ICE MACHINE', 'CRUMBS IN THE SLICER'],
  },
  {
    heading: '34. FLOORS CLEAN AND SOUND',
    weight: 0.2,
    findings: ['TILES ARE CRACKED', 'DIRT ALONG THE WALL BASE', 'STANDING WATER BY THE DRAIN'],
  },
  { heading: '35. WALLS AND CEILINGS', weight: 0.1, findings: ['CEILING PANELS ARE STAINED', 'PAINT IS PEELING'] },
  {
    heading: '38. PLUMBING AND VENTILATION',
    weight: 0.4,
    findings: ['FAUCET LEAKS', 'DRAIN RUNS SLOWLY', 'EXHAUST FAN IS DUSTY'],
  },
  { heading: '41. NO CLUTTER', weight: 0.1, findings: ['UNUSED BOXES PILED UP', 'MOPS LEFT ON THE FLOOR'] },
];
const SERIOUS_RULES = RULES.filter(({ weight }) => weight > 1);
const MINOR_RULES = RULES.filter(({ weight }) => weight <= 1);

const PLACES = [
  'IN THE KITCHEN',
  'IN THE PREP AREA',
  'IN THE BASEMENT',
  'BEHIND THE BAR',
  'IN DRY STORAGE',
  'AT THE FRONT COUNTER',
];
const ORDERS = ['MUST CORRECT AND MAINTAIN.', 'TOLD THE MANAGER TO FIX THIS.', 'CORRECT BEFORE THE NEXT VISIT.'];
const NAME_STARTS = [
  'AMBER',
  'BLUE HERON',
  'COPPER POT',
  'LAKESIDE',
  'LUCKY PEAR',
  'MAPLE',
  'NORTH STAR',
  'OLD MILL',
  'RED KETTLE',
  'WILLOW',
];
const NAME_ENDS = ['BAKERY', 'CAFE', 'DELI', 'DINER', 'GRILL', 'MARKET, INC.', 'NOODLE HOUSE', 'PIZZERIA', 'TAQUERIA'];
const STREETS = ['N EXAMPLE AVE', 'S SAMPLE ST', 'W FICTION BLVD', 'E SPECIMEN RD'];

function inspect(random: Random): { result: string; violations: string } {
  const visit = random.next();
  if (visit < 0.07) return { result: visit < 0.05 ? 'Out of Business' : 'No Entry', violations: '' };
  const breaches = [
    ...SERIOUS_RULES.filter(() => random.next() < 0.075),
    ...MINOR_RULES.filter(() => random.next() < 0.35),
  ];
  // Inspectors differ, so the notes never quite decide the result.
  const score = breaches.reduce((sum, { weight }) => sum + weight, 0) + 4 * (random.next() + random.next() - 1);
  const notes = breaches.map(
    ({ heading, findings }) =>
      `${heading} - Comments: ${random.pick(findings)} ${random.pick(PLACES)}. ${random.pick(ORDERS)}`,
  );
  return { result: score > 3.4 ? 'Fail' : score > 2.4 ? 'Pass w/ Conditions' : 'Pass', violations: notes.join(' | ') };
}

function csvField(value: string | number): string {
  return String(value).includes(',') ? `"${value}"` : String(value);
}

/** Generated inspections, in the 17 columns of the City of Chicago's file, with no header. */
export function foodInspections({ seed, count, firstId }: { seed: number; count: number; firstId: number }): string {
  const random = new Random(seed);
  const twoDigits = (most: number): string => String(random.between(1, most)).padStart(2, '0');
  return Array.from({ length: count }, (_, index) => {
    const name = `${random.pick(NAME_STARTS)} ${random.pick(NAME_ENDS)}`;
    const { result, violations } = inspect(random);
    const [latitude, longitude] = [41.7 + 0.3 * random.next(), -87.8 + 0.2 * random.next()].map((degrees) =>
      degrees.toFixed(6),
    );
    const fields = [
      firstId + index * 7,
      name,
      name,
      random.between(1_000_000, 2_999_999),
      random.pick(['Restaurant', 'Restaurant', 'Grocery Store', 'Bakery']),
      random.pick(['Risk 1 (High)', 'Risk 1 (High)', 'Risk 2 (Medium)', 'Risk 3 (Low)']),
      `${random.between(100, 9999)} ${random.pick(STREETS)}`,
      'CHICAGO',
      'IL',
      `606${twoDigits(60)}`,
      `${twoDigits(12)}/${twoDigits(28)}/${random.between(2010, 2020)}`,
      random.pick(['Canvass', 'Canvass', 'Complaint', 'License']),
      result,
      violations,
      latitude,
      longitude,
      `(${latitude}, ${longitude})`,
    ];
    return `${fields.map(csvField).join(',')}\n`;
  }).join('');
}
