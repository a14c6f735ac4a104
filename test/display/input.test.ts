import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { PROJECT } from '../support/shared.js';

it('reads piped lines in a script, and fails when they run out', () => {
  const script = `
    import { input } from 'typespark/display';
    console.log(await input('a? '), await input('b? ', { password: true }));
    await input();`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: PROJECT,
    input: '1\n2\n',
    encoding: 'utf8',
  });
  expect([stdout, stderr]).toEqual(['a? b? 1 2\n', expect.stringContaining('The input ended')]);
});
