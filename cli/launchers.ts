// The scripts in a kernelspec. It outlives what it starts, as when Node is upgraded or npx's cache is cleared.
import { pathToFileURL } from 'node:url';

/** Where version managers and installers keep Node, for a Jupyter that was started without it on the PATH. */
const USUAL_NODES = [
  '/opt/homebrew/bin/node',
  '/usr/local/bin/node',
  '"${VOLTA_HOME:-$HOME/.volta}"/bin/node',
  '"${NVM_DIR:-$HOME/.nvm}"/versions/node/*/bin/node',
  '"${FNM_DIR:-$HOME/.local/share/fnm}"/aliases/default/bin/node',
];

const IS_SUPPORTED = 'const [a, b] = process.versions.node.split("."); process.exit(a * 1000 + +b < 20019 ? 1 : 0)';

function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A shell script that gives its arguments to `node`, or once that has gone to any other Node that is new enough. */
export function nodeLauncher(node: string): string {
  const advice = `Node is no longer at ${node}, and no Node 20.19 or later was found. Install one, and run "typespark install" to repair this kernel.`;
  return `[ -x ${shellWord(node)} ] && exec ${shellWord(node)} "$@"
for node in "$(command -v node)" ${USUAL_NODES.join(' ')}; do
  [ -x "$node" ] && "$node" -e ${shellWord(IS_SUPPORTED)} && exec "$node" "$@"
done
printf '%s\\n' ${shellWord(advice)} >&2
exit 1
`;
}

/** A module that runs `main`, or says what to do once that has gone. */
export function packageLauncher(main: string): string {
  const advice = `typespark is no longer at ${main}. Install it again, and run "typespark install" to repair this kernel.`;
  return `import { existsSync } from 'node:fs';
const main = new URL(${JSON.stringify(pathToFileURL(main))});
if (existsSync(main)) await import(main);
else {
  console.error(${JSON.stringify(advice)});
  process.exitCode = 1;
}
`;
}
