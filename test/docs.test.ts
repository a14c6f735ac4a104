import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { PAGES, readPage } from './support/docs.js';
import { PROJECT } from './support/shared.js';

const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split('#');
  const target = file ? posix.join(posix.dirname(page), file) : page;
  if (!existsSync(join(PROJECT, target))) return false;
  return !anchor || [...readPage(target).matchAll(/^#+ (.*)/gm)].some(([, heading]) => anchorOf(heading) === anchor);
}

it('links only to files and headings that exist', () => {
  const links = PAGES.flatMap((page) =>
    Array.from(readPage(page).matchAll(/\]\(([\w./#-]+)\)/g), ([, link]) => [page, link]),
  );
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(links.filter(([page, link]) => !leadsSomewhere(page, link))).toEqual([]);
});

it('lists every page in the README', () => {
  expect(PAGES.slice(1).filter((page) => !readPage('README.md').includes(`](${page})`))).toEqual([]);
});
