import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { decodeElement, encodeElement } from '../../spark/api/cluster/element-codec.js';
import { LIBRARY } from '../../spark/api/cluster/library.js';
import { packForTravel } from '../../spark/connect/javascript/travel.js';
import { parseCsvLine } from '../../spark/index.js';
import { parseEndpoint } from '../../spark/plan/endpoint.js';
import { DenseVector, SparseVector } from '../../spark/plan/vectors.js';
import { useSpark } from '../support/spark.js';

const spark = useSpark();
const travelled = (fn) =>
  new Function('$library', 'require', packForTravel(fn, LIBRARY))(LIBRARY, createRequire(import.meta.url));

it('takes the constants, functions and classes that a function uses', () => {
  const [rates, since, word] = [new Map([['a', { big: 2n, odd: [-0, NaN] }]]), new Date(5), /\w+/u];
  const isEven = (n) => n === 0 || isOdd(n - 1);
  const isOdd = (n) => n !== 0 && isEven(n - 1);
  class Scale {
    constructor(factor) {
      this.factor = factor;
    }
    of(n) {
      return n * this.factor;
    }
  }
  const [triple, tools] = [
    new Scale(3),
    {
      half(n) {
        return n / 2;
      },
      abs: Math.abs,
    },
  ];
  const fn = (line) => [
    parseCsvLine(line),
    rates,
    since,
    word.exec(line)[0],
    isEven(4),
    triple.of(2),
    tools.half(tools.abs(-4)),
    createHash('md5').update(line).digest('hex'),
  ];
  expect(travelled(fn)('a,"b,c"')).toEqual(fn('a,"b,c"'));
  expect([travelled(fn)('a')[1] === rates, travelled(Number)('7')]).toEqual([false, 7]);
});

it('refuses by name what cannot travel', () => {
  const [frame, pending, bound] = [spark.range(1), Promise.resolve(), Math.abs.bind(null)];
  let count = 0;
  expect(() => travelled(() => frame.count())).toThrow(/`frame` cannot go.*DataFrame/);
  expect(() => travelled(() => pending)).toThrow(/`pending` cannot go.*Promise/);
  expect(() => travelled(() => bound(1))).toThrow(/`bound` cannot go/);
  expect(() => travelled(() => count++)).toThrow(/`count` cannot go.*assigns/);
});

it('passes any plain element between stages', () => {
  const element = [
    { a: undefined, b: ['number', -0, NaN, 1n] },
    new Map([[new Date(1), new Set('\t\n')]]),
    Uint8Array.of(1),
    new DenseVector([1]),
    new SparseVector(3, [1], [Infinity]),
  ];
  expect(decodeElement(encodeElement(element))).toEqual(element);
});

it('reads an sc:// URL, and sends a token to another machine only over TLS', () => {
  expect(parseEndpoint('sc://localhost')).toMatchObject({ address: 'localhost:15002', usesTls: false });
  expect(parseEndpoint('sc://spark.example:443/;token=a%2Bb=;x-pool=1')).toMatchObject({
    usesTls: true,
    token: 'a+b=',
    headers: [['x-pool', '1']],
  });
  expect(() => spark.conf.set('spark.remote', 'http://localhost/;token=hush')).toThrow(
    /^(?!.*hush).*not an sc:\/\/ URL/,
  );
});
