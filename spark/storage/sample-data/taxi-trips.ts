import { Random } from '../../plan/random.js';

const TRIPS_A_MONTH = 2500;
/** Longitude and latitude. */
const MIDTOWN = [-73.98, 40.755];
const AIRPORT = [-73.785, 40.645];
const MILES_A_DEGREE = [52.4, 69];
const AIRPORT_FARE = 52;

const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const;
const TIME = { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' } } as const;
const [INT, DOUBLE] = [{ type: 'INT32' }, { type: 'DOUBLE' }] as const;

/** The columns of the Azure Open Datasets table that the tutorial reads. */
const COLUMNS = {
  vendorID: TEXT,
  tpepPickupDateTime: TIME,
  tpepDropoffDateTime: TIME,
  passengerCount: INT,
  tripDistance: DOUBLE,
  startLon: DOUBLE,
  startLat: DOUBLE,
  endLon: DOUBLE,
  endLat: DOUBLE,
  rateCodeId: INT,
  storeAndFwdFlag: TEXT,
  paymentType: TEXT,
  fareAmount: DOUBLE,
  extra: DOUBLE,
  mtaTax: DOUBLE,
  improvementSurcharge: DOUBLE,
  tipAmount: DOUBLE,
  tollsAmount: DOUBLE,
  totalAmount: DOUBLE,
};

const cents = (amount: number): number => Math.round(amount * 100) / 100;

/** A metered fare grows with distance and with time in slow traffic. A few trips have the faults of real records. */
function trip(month: number, random: Random): Record<keyof typeof COLUMNS, string | number | bigint> {
  const bell = (): number => 2 * (random.next() + random.next() + random.next() - 1.5);
  const near = ([lon, lat]: number[], spread: number): number[] => [lon + spread * bell(), lat + 1.3 * spread * bell()];
  const isAirport = random.next() < 0.025;
  const start = near(MIDTOWN, 0.015);
  const end = isAirport ? near(AIRPORT, 0.002) : near(start, 0.014 * Math.exp(0.7 * bell()));
  const straight = Math.hypot(...MILES_A_DEGREE.map((miles, axis) => miles * (end[axis] - start[axis])));
  const distance = cents(0.2 + straight * (1.15 + 0.25 * random.next()));
  const hour = random.next() < 0.85 ? random.between(7, 23) : random.between(0, 6);
  const day = random.between(1, new Date(Date.UTC(2015, month, 0)).getUTCDate());
  const pickup = Date.UTC(2015, month - 1, day, hour, 0, random.between(0, 3599));
  const speed = (hour >= 8 && hour <= 19 ? 9 : 13) * (1 + distance / 12) * Math.exp(0.25 * bell());
  const minutes = (60 * distance) / speed;
  const metered = 2.5 + 2.5 * distance + 0.5 * Math.max(0.1 * minutes, minutes - 3.6 * distance) + 0.3 * bell();
  const isAgreed = !isAirport && random.next() < 0.002;
  const fare = isAirport
    ? AIRPORT_FARE
    : Math.max(2.5, Math.round(2 * metered * (isAgreed ? 1 + 2 * random.next() : 1)) / 2);
  const paymentType = random.next() < 0.005 ? '3' : random.next() < 0.63 ? '1' : '2';
  const extra = isAirport ? 0 : hour >= 20 || hour < 6 ? 0.5 : Number(hour >= 16);
  const tolls = isAirport && random.next() < 0.7 ? 5.54 : 0;
  const tip = paymentType === '1' ? cents(fare * random.pick([0, 0.1, 0.15, 0.2, 0.2, 0.2, 0.25])) : 0;
  const [startLon, startLat, endLon, endLat] = random.next() < 0.015 ? [0, 0, 0, 0] : [...start, ...end];
  return {
    vendorID: random.pick(['1', '2']),
    tpepPickupDateTime: BigInt(pickup) * 1000n,
    tpepDropoffDateTime: BigInt(pickup + 1000 * Math.round(60 * minutes)) * 1000n,
    passengerCount: random.next() < 0.7 ? 1 : random.pick([2, 2, 2, 3, 4, 5, 6]),
    tripDistance: random.next() < 0.005 ? 0 : distance,
    startLon,
    startLat,
    endLon,
    endLat,
    rateCodeId: isAirport ? 2 : isAgreed ? 5 : 1,
    storeAndFwdFlag: random.next() < 0.01 ? 'Y' : 'N',
    paymentType,
    fareAmount: fare,
    extra,
    mtaTax: 0.5,
    improvementSurcharge: 0.3,
    tipAmount: tip,
    tollsAmount: tolls,
    totalAmount: cents(fare + extra + 0.8 + tip + tolls),
  };
}

/** A Parquet file of generated taxi trips, for a month of 2015. */
export async function taxiTrips(month: number): Promise<Uint8Array> {
  const { parquetWriteBuffer } = await import('hyparquet-writer');
  const random = new Random(2015_00 + month);
  const trips = Array.from({ length: TRIPS_A_MONTH }, () => trip(month, random));
  const names = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
  const schema = [
    { name: 'root', num_children: names.length },
    ...names.map((name) => ({ name, repetition_type: 'OPTIONAL' as const, ...COLUMNS[name] })),
  ];
  const columnData = names.map((name) => ({ name, data: trips.map((row) => row[name]) }));
  return new Uint8Array(parquetWriteBuffer({ columnData, schema }));
}
