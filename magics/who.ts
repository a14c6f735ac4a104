import { defineMagic } from './magic.js';

function typeNames(value: unknown): string[] {
  const prototype = value === null || value === undefined ? null : (Object.getPrototypeOf(value) as object | null);
  return [typeof value, prototype?.constructor?.name ?? ''];
}

export const who = defineMagic({
  name: 'who',
  forms: ['line'],
  summary: "Lists the scope's variables. Names of types after it, such as number or DataFrame, narrow the list.",
  body: 'text',
  flags: {},
  run({ text, scope }, host) {
    const wanted = text.match(/\S+/g);
    const names = host
      .names(scope)
      .filter((name) => !wanted || typeNames(host.lookUp(name, scope)!.value).some((type) => wanted.includes(type)));
    console.log(names.sort().join('\t') || (wanted ? 'No variable has that type.' : 'There are no variables yet.'));
    return undefined;
  },
});
