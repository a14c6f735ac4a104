import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const IS_WINDOWS = process.platform === 'win32';

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has just ended.
  }
}

/** Linux says so itself, which matters in a container with no `pgrep`. */
function childrenOf(pid: number): number[] {
  let list: string;
  try {
    const threads = `/proc/${pid}/task`;
    list = readdirSync(threads)
      .map((thread) => readFileSync(`${threads}/${thread}/children`, 'utf8'))
      .join(' ');
  } catch {
    list = spawnSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' }).stdout ?? '';
  }
  return list.match(/\d+/g)?.map(Number) ?? [];
}

/** Ends a process and its descendants. */
export function endProcessTree(root: number): void {
  const tree = new Set([root]);
  if (IS_WINDOWS) {
    // By its full path, since Windows would look in the notebook's folder first.
    const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
    spawnSync(taskkill, ['/pid', String(root), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
  } else {
    for (const member of tree) childrenOf(member).forEach((pid) => tree.add(pid));
  }
  tree.forEach(kill);
}

/** Ends the process group that `leader` leads. Windows has none, so there it is the leader's descendants. */
export function endProcessGroup(leader: number): void {
  if (IS_WINDOWS) endProcessTree(leader);
  else kill(-leader);
}
