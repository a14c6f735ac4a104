import { expect, it } from 'vitest';
import { protocolDifferences } from '../support/protocol.js';
import { sparkHome } from '../support/spark-server.js';

it("has each field of our protocol in Spark's schema, with its name, number and type", () => {
  expect(protocolDifferences(sparkHome())).toEqual({ lacking: [], differing: [], unreached: [] });
});
