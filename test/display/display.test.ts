import { expect, it } from 'vitest';
import { display } from '../../display/index.js';
import { printedBy } from '../support/spark.js';

it('shows the Maps and bigints of rows as JSON', async () => {
  const printed = await printedBy(() => display.json({ tags: new Map([['a', 2n ** 63n]]) }));
  expect(JSON.parse(printed)).toEqual({ tags: [['a', '9223372036854775808']] });
});

it('refuses what would be a broken output', () => {
  expect(() => display.png('chart.png')).toThrow(/readFileSync/);
  expect(() => display.html({})).toThrow(/display.html takes a string/);
});
