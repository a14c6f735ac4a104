import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { vi } from 'vitest';

const CALLS = [
  [fs, ['renameSync', 'mkdirSync', 'writeFileSync', 'rmdirSync', 'rmSync']],
  [fs.promises, ['rename', 'mkdir', 'writeFile', 'rm']],
];

/** Runs an action on a disk where a change fails if `codeFor(call, path, ...)` gives the code of an error. */
export async function withFaultyDisk(codeFor, action) {
  const spies = CALLS.flatMap(([owner, names]) =>
    names.map((name) => {
      const original = owner[name];
      return vi.spyOn(owner, name).mockImplementation((path, ...rest) => {
        const syscall = name.replace('Sync', '');
        const code = codeFor(syscall, String(path), ...rest);
        if (!code) return original(path, ...rest);
        const error = Object.assign(new Error(`${code}: ${syscall} '${path}'`), { code, syscall });
        if (owner === fs) throw error;
        return Promise.reject(error);
      });
    }),
  );
  syncBuiltinESMExports();
  try {
    return await action();
  } finally {
    for (const spy of spies) spy.mockRestore();
    syncBuiltinESMExports();
  }
}

/** A scanner that holds every file at the first try to rename or remove it. */
export function scanner(code) {
  const seen = new Set();
  return (call, path) => {
    if (!['rename', 'rm'].includes(call) || seen.has(`${call} ${path}`)) return undefined;
    seen.add(`${call} ${path}`);
    return code;
  };
}
