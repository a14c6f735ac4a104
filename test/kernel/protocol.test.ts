import { randomUUID } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Dealer, Request } from 'zeromq';
import { decode, encode, socketAddress } from '../../kernel/protocol/wire.js';
import { useKernel } from '../support/kernel.js';

const notebook = useKernel();

it('keeps a silent cell out of the output, the count and the history', async () => {
  const { reply } = await notebook.run('"counted"');
  const silent = await notebook.run('const quiet = 2; console.log(1); display(1); 1', { silent: true });
  expect([silent.outputs, silent.reply.execution_count]).toEqual([[], reply.execution_count]);
  const { content } = await notebook.kernel.requestHistory({ hist_access_type: 'tail', n: 1, output: true, raw: true });
  expect(content.history).toEqual([[1, reply.execution_count, ['"counted"', "'counted'"]]]);
  expect(await notebook.value('quiet')).toBe('2');
});

it('finds history by range and by pattern', async () => {
  const { reply } = await notebook.run('6 * 7');
  await notebook.run('6 * 8');
  await notebook.run('6 * 7');
  const inputs = async (request) =>
    (await notebook.kernel.requestHistory({ output: false, raw: true, ...request })).content.history.map(
      (entry) => entry[2],
    );
  const start = reply.execution_count;
  expect(await inputs({ hist_access_type: 'range', session: 0, start, stop: start + 2 })).toEqual(['6 * 7', '6 * 8']);
  expect(await inputs({ hist_access_type: 'search', pattern: '6 ? *', unique: true })).toEqual(['6 * 8', '6 * 7']);
});

it('evaluates user_expressions after the cell, each by itself', async () => {
  const { reply } = await notebook.run('const base = 20', {
    user_expressions: { good: '{ n: base + 1 }', bad: 'missing' },
  });
  expect(reply.user_expressions).toMatchObject({
    good: { status: 'ok', data: { 'text/plain': '{ n: 21 }' } },
    bad: { status: 'error', ename: 'ReferenceError' },
  });
});

it.each([
  [true, 'aborted'],
  [false, 'ok'],
])('with stop_on_error %s, leaves the waiting cell %s', async (stop_on_error, status) => {
  const failing = 'await new Promise((done) => setTimeout(done, 100)); throw new Error()';
  const cells = await Promise.all([notebook.attempt(failing, { stop_on_error }), notebook.attempt('1')]);
  expect(cells.map(({ reply }) => reply.status)).toEqual(['error', status]);
  expect(await notebook.value('2')).toBe('2');
});

it.each([
  ['1 + 1', 'complete'],
  ['', 'complete'],
  ['const wrong: number = "a"', 'complete'],
  ['function f() {', 'incomplete'],
  ['const a = [1,\n', 'incomplete'],
  ['1 +', 'incomplete'],
  ['`text', 'incomplete'],
  ['/* comment', 'incomplete'],
  ['"text', 'invalid'],
  ['const = 1', 'invalid'],
  ['1 + )', 'invalid'],
  ['%who', 'complete'],
  ['%%info', 'complete'],
  ['%%sql\nSELECT 1', 'incomplete'],
  ['%%sql\nSELECT 1\n', 'complete'],
])('takes %j as %s', async (code, status) => {
  expect((await notebook.kernel.requestIsComplete({ code })).content.status).toBe(status);
});

describe('input', () => {
  const ASK = "import { input } from 'typespark/display';";

  it('asks the front end, one prompt at a time', async () => {
    const future = notebook.kernel.requestExecute({
      code: `${ASK} const answers = await Promise.all([input('Name? '), input('Key? ', { password: true })])`,
      allow_stdin: true,
    });
    future.onStdin = ({ header, content }) =>
      future.sendInputReply({ status: 'ok', value: `${content.prompt}${content.password}` }, header);
    await future.done;
    expect(await notebook.value('answers')).toBe("[ 'Name? false', 'Key? true' ]");
  });

  it('fails where the front end takes none, and can be stopped', async () => {
    expect((await notebook.attempt(`${ASK} await input()`, { allow_stdin: false })).error).toContain('cannot be asked');
    const future = notebook.kernel.requestExecute({ code: 'await input()', allow_stdin: true });
    future.onStdin = () => void notebook.control('interrupt_request');
    expect((await future.done).content.ename).toBe('Interrupted');
  });
});

describe('comms', () => {
  it('lets the front end open one, with binary buffers both ways', async () => {
    await notebook.run(`
      import { comms } from 'typespark/display';
      let closed = false;
      comms.registerTarget('adder', (comm, { start }) => {
        comm.onMessage(({ n }, [bytes]) => comm.send({ sum: start + n }, [bytes.reverse()]));
        comm.onClose(() => (closed = true));
      });`);
    const comm = notebook.kernel.createComm('adder');
    const answer = new Promise((resolve) => (comm.onMsg = resolve));
    await comm.open({ start: 40 }).done;
    comm.send({ n: 2 }, {}, [Uint8Array.of(1, 2)]);
    const { content, buffers } = await answer;
    expect([content.data, [...buffers[0]]]).toEqual([{ sum: 42 }, [2, 1]]);
    const listed = async (target_name) => (await notebook.kernel.requestCommInfo({ target_name })).content.comms;
    expect([await listed('adder'), await listed('other')]).toEqual([{ [comm.commId]: { target_name: 'adder' } }, {}]);
    await comm.close().done;
    expect([await notebook.value('closed'), await listed()]).toEqual(['true', {}]);
  });

  it('lets a cell open one', async () => {
    const opened = new Promise((resolve) =>
      notebook.kernel.registerCommTarget('page', (_, { content }) => resolve(content.data)),
    );
    await notebook.run("import { comms } from 'typespark/display'; void comms.open('page', { hello: 1 })");
    expect(await opened).toEqual({ hello: 1 });
  });

  it('closes one to a target that nobody registered', async () => {
    const comm = notebook.kernel.createComm('nobody');
    const closed = new Promise((resolve) => (comm.onClose = resolve));
    comm.open();
    expect((await closed).content.comm_id).toBe(comm.commId);
  });
});

describe('on the wire', () => {
  function connect(Kind, port) {
    const socket = new Kind({ linger: 0 });
    socket.connect(socketAddress(notebook.connection, notebook.connection[port]));
    onTestFinished(() => socket.close());
    return socket;
  }

  function frames(msg_type, content, { identities = [], key = notebook.connection.key } = {}) {
    const header = { msg_id: randomUUID(), msg_type, session: 'raw', username: '', date: '', version: '5.3' };
    return encode(
      { identities, header, parent_header: {}, metadata: {}, content, buffers: [] },
      { ...notebook.connection, key },
    );
  }

  it('drops a wrongly signed or malformed message, and echoes every routing id of the next', async () => {
    const shell = connect(Dealer, 'shell_port');
    await shell.send(frames('execute_request', { code: 'var forged = 1' }, { key: 'wrong' }));
    await shell.send(frames('execute_request', 'not an object'));
    await shell.send(['<IDS|MSG>', 'too', 'few']);
    await shell.send(frames('kernel_info_request', {}, { identities: [Buffer.from('a'), Buffer.from('b')] }));
    const reply = decode(await shell.receive(), notebook.connection);
    expect([reply.header.msg_type, reply.identities.map(String)]).toEqual(['kernel_info_reply', ['a', 'b']]);
    expect(await notebook.fail('forged')).toContain('Cannot find name');
  });

  it.each(['execute_request', 'complete_request', 'inspect_request', 'is_complete_request', 'unheard_of_request'])(
    'answers a %s whose code is no string with an error',
    async (type) => {
      const shell = connect(Dealer, 'shell_port');
      await shell.send(frames(type, { code: 5 }));
      expect(decode(await shell.receive(), notebook.connection).content.status).toBe('error');
    },
  );

  it('answers the heartbeat while the checker is busy', async () => {
    const heart = connect(Request, 'hb_port');
    const beat = () => heart.send('ping').then(() => heart.receive());
    await beat();
    const order = [];
    const onMessage = (_, { header }) => {
      if (header.msg_type !== 'execute_input') return;
      notebook.kernel.iopubMessage.disconnect(onMessage);
      // An answer to a request shows that the first process is free again.
      setTimeout(() => {
        notebook.kernel.requestKernelInfo().then(() => order.push('free'));
        beat()
          .then(beat)
          .then(beat)
          .then(() => order.push('three beats'));
      }, 300);
    };
    notebook.kernel.iopubMessage.connect(onMessage);
    await notebook.run(`void [${Array.from({ length: 6000 }, (_, n) => `[${n}].map((n) => ({ n }))`)}]`);
    await expect.poll(() => order).toEqual(['three beats', 'free']);
  });

  it('answers the heartbeat and completion while a cell is busy', async () => {
    const busy = notebook.attempt('for (;;);');
    const heart = connect(Request, 'hb_port');
    await heart.send('ping');
    expect(String(await heart.receive())).toBe('ping');
    expect(await notebook.complete('Math.flo‸')).toEqual(['floor']);
    expect(await notebook.complete('%%sql\nSELEC‸')).toEqual(['SELECT']);
    await notebook.control('interrupt_request');
    await busy;
  });
});
