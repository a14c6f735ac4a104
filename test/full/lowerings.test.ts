import { beforeAll, it } from 'vitest';
import { LOWERING_CASES } from '../support/lowering-cases.js';
import { compareFamily, createRows } from '../support/lowerings.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();

beforeAll(async () => {
  spark.conf.set('spark.sql.session.timeZone', process.env.ZONE ?? 'America/New_York');
  await createRows(spark, Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 600));
});

it.each(Object.keys(LOWERING_CASES))('gives the exact answers on its fast paths for %s', (family) =>
  compareFamily(spark, family),
);
