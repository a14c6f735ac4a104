import { type LocalFrame, columnsOf, isLocalFrame, localFrameOf } from '../display/danfo/danfo.js';
import { wholeText } from '../display/json-text.js';
import { output } from '../display/output.js';
import { copyValue } from './copy-value.js';
import { DEFAULT_MAX_ROWS } from './fetch-rows.js';
import { UsageError, defineMagic } from './magic.js';

function firstRows(frame: LocalFrame, most: number): LocalFrame {
  const { length } = frame.values;
  if (most < 0 || length <= most) return frame;
  output().notice(`Only the first ${most} of ${length} rows were sent. Add -m -1 for all of them.`);
  return localFrameOf(columnsOf(frame), most);
}

export const sendToSpark = defineMagic({
  name: 'send_to_spark',
  forms: ['cell'],
  summary: 'Copies a local variable to the session. A Danfo frame becomes a DataFrame.',
  flags: {
    input: { short: 'i', takes: 'name', summary: 'The local variable. It is required.' },
    vartype: {
      short: 't',
      takes: ['str', 'df'],
      summary: 'str sends it as a string, and df insists on a Danfo frame.',
    },
    varname: { short: 'n', takes: 'name', summary: 'Its name in the session. The default is the same name.' },
    maxrows: {
      short: 'm',
      takes: 'integer',
      summary: `The most rows to send. The default is ${DEFAULT_MAX_ROWS}, and -1 is all.`,
    },
  },
  async run({ flags: { input, vartype, varname = input, maxrows = DEFAULT_MAX_ROWS } }, host) {
    if (input === undefined || varname === undefined)
      throw new UsageError('%%send_to_spark needs -i and the name of a local variable.');
    if (maxrows < -1) throw new UsageError(`-m takes a number of rows, or -1 for all, not ${maxrows}.`);
    const found = host.lookUp(input, 'local');
    if (!found) throw new UsageError(host.adviceOnMissing(input, 'local'));
    const { value } = found;
    if (isLocalFrame(value)) {
      if (vartype === 'str') throw new UsageError(`${input} is a Danfo frame. Send it with -t df.`);
      host.bind(varname, (await host.spark()).createDataFrame(firstRows(value, maxrows)), 'session', 'spark');
    } else if (vartype === 'df') throw new UsageError(`-t df needs a Danfo frame, and ${input} is not one.`);
    else if (vartype === 'str') host.bind(varname, wholeText(value), 'session', 'text');
    else host.bind(varname, copyValue(value), 'session', { copyOf: input });
    return undefined;
  },
});
