import { createHmac } from 'node:crypto';
import { expect, it } from 'vitest';
import { decode, encode } from '../../kernel/protocol/wire.js';

const connection = { key: 'secret', signature_scheme: 'hmac-sha256' };
const message = {
  identities: [Buffer.from('a'), Buffer.from('b')],
  header: { msg_type: 'x' },
  parent_header: {},
  metadata: {},
  content: { n: 1 },
  buffers: [],
};

it('signs the four JSON parts, as the protocol says', () => {
  const frames = encode(message, connection);
  expect(frames[3].toString()).toBe(createHmac('sha256', 'secret').update('{"msg_type":"x"}{}{}{"n":1}').digest('hex'));
  expect(decode(frames, connection)).toEqual(message);
});

it('rejects a message that was signed with another key', () => {
  expect(() => decode(encode(message, { ...connection, key: 'other' }), connection)).toThrow('signature');
});
