import { Random } from '../../plan/random.js';

const BUILDING_COUNT = 20;
const READING_COUNT = 8000;
const PRODUCTS = ['BREEZE10', 'COOLMAX2', 'POLAR55', 'THERMA9', 'VENTO300'];
const COUNTRIES = ['Brazil', 'Canada', 'Egypt', 'Finland', 'France', 'India', 'Mexico', 'Singapore', 'Turkey', 'USA'];

/** Generated sensor readings. As in the published file, a system's make and age say nothing about its temperature. */
export function hvacReadings(): string {
  const random = new Random(3);
  const rows = Array.from({ length: READING_COUNT }, (_, index) => [
    `6/${(index % 30) + 1}/13`,
    `${index % 24}:${String(Math.floor(index / 240) % 60).padStart(2, '0')}:01`,
    random.between(65, 70),
    random.between(55, 80),
    random.between(1, 20),
    random.between(1, 30),
    random.between(1, BUILDING_COUNT),
  ]);
  return ['Date,Time,TargetTemp,ActualTemp,System,SystemAge,BuildingID', ...rows.map((row) => row.join(',')), ''].join(
    '\n',
  );
}

/** Generated buildings, for the readings to refer to. */
export function buildings(): string {
  const random = new Random(4);
  const rows = Array.from({ length: BUILDING_COUNT }, (_, index) => [
    index + 1,
    `M${index + 1}`,
    random.between(3, 28),
    random.pick(PRODUCTS),
    random.pick(COUNTRIES),
  ]);
  return ['BuildingID,BuildingMgr,BuildingAge,HVACproduct,Country', ...rows.map((row) => row.join(',')), ''].join('\n');
}
