import type { Program } from '../../plan/cluster.js';
import type { JavaScriptFunction } from '../../plan/expression.js';
import { type StructType, field, structOf } from '../../plan/types.js';
import { fromUserValue } from '../../plan/values/from-user.js';
import { rowDecoder, rowEncoder } from '../../plan/values/json/row-codec.js';
import { toUserValue } from '../../plan/values/to-user.js';

export interface UdfCall {
  readonly fn: JavaScriptFunction;
  readonly argumentCount: number;
}

/** Takes lines of a row and the calls' arguments, and gives lines of that row and their results. */
export function udfProgram(calls: readonly UdfCall[], argumentSchema: StructType): Program {
  const decode = rowDecoder(argumentSchema);
  const encode = rowEncoder(structOf(calls.map(({ fn }) => field(fn.name, fn.returnType))));
  const toUser = argumentSchema.fields.map(({ dataType }) => toUserValue(dataType));
  const fromUser = calls.map(({ fn }) => fromUserValue(fn.returnType, true, `The result of the UDF ${fn.name}`));
  return async function* (blocks) {
    for await (const lines of blocks) {
      yield lines.map((line) => {
        const [row, packed] = line.split('\t');
        const args = decode(packed).map((value, index) => toUser[index](value));
        return `${row}\t${encode(calls.map(({ fn, argumentCount }, index) => fromUser[index](fn.apply(...(args.splice(0, argumentCount) as never[])))))}`;
      });
    }
  };
}
