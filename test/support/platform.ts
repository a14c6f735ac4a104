export const IS_WINDOWS = process.platform === 'win32';
export const IS_WINE = IS_WINDOWS && Boolean(process.env.TYPESPARK_TEST_WINE);
export const NODE_MAJOR = Number(process.versions.node.split('.')[0]);

/** The variables that make `folder` the temporary one. */
export const temporaryFolderIs = (folder) => ({ TMPDIR: folder, TEMP: folder, TMP: folder });

/** A command line, for either shell, that runs JavaScript with no double quote in it. */
export const nodeCommand = (script) => `"${process.execPath}" -e "${script}"`;

export const WAIT_FOR_EVER = 'setInterval(() => {}, 1000)';

/** For a test that makes a symbolic link. Windows lets few users do so, and Wine none. */
export const withLinks = (test) => unless(IS_WINDOWS, 'it makes a symbolic link', test);

/** A test's title, with the reason where it does not run. */
export function unless(isObstacle, reason, test) {
  return (title, ...rest) => (isObstacle ? test.skip(`${title} (not run: ${reason})`, ...rest) : test(title, ...rest));
}
