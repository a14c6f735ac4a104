import { SPARK_VERSION } from '../../spark/api/session.js';
import type { Params } from '../params/params.js';
import type { SavedContents } from './contents.js';
import { isNewerParam } from './newer-params.js';
import { savedClassName } from './own-stages.js';
import { encodeParam, objectText } from './param-json.js';

/** The one line of a saved stage's metadata file. */
export function metadataText(stage: Params, { metadata = {}, params = {} }: SavedContents = {}): string {
  const plain = (values: Readonly<Record<string, unknown>>): Record<string, string> =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, JSON.stringify(value)]));
  const encoded = (values: Record<string, unknown>): Record<string, string> =>
    Object.fromEntries(
      Object.entries(values)
        .filter(([name]) => stage.paramTable[name].type !== 'object')
        .map(([name, value]) => [name, encodeParam(value, stage.paramTable[name].type)]),
    );
  const defaults = Object.entries(stage.defaultParams()).filter(([name]) => !isNewerParam(name));
  return objectText({
    ...plain({ class: savedClassName(stage), timestamp: Date.now(), sparkVersion: SPARK_VERSION, uid: stage.uid }),
    paramMap: objectText({ ...encoded(stage.givenParams()), ...plain(params) }),
    defaultParamMap: objectText(encoded(Object.fromEntries(defaults))),
    ...plain(metadata),
  });
}
