import { expect, it } from 'vitest';
import { currentApi, promisedApi, toItems } from '../scripts/public-api.js';

it('still offers every export, member and number of arguments that the snapshot has', () => {
  const [promised, current] = [toItems(promisedApi()), new Set(currentApi())];
  expect(promised).toContain('. DataFrame#select');
  expect(promised.filter((item) => !current.has(item))).toEqual([]);
});
