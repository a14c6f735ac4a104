import type { CellOutput } from '../session/messages.js';

const MOST_LINES = 500_000;
const MOST_CHARACTERS = 20_000_000;
const MOST_DISPLAYS = 20_000;
const MOST_DISPLAY_CHARACTERS = 200_000_000;

const count = (number: number): string => number.toLocaleString('en-US');

function notice(limit: string): CellOutput {
  const text = `\nOutput was cut at the limit of ${limit} for a cell. The cell runs on, but no more of it is shown.\n`;
  return { type: 'stream', content: { name: 'stderr', text } };
}

/** How much output one cell may have. Clearing its output starts the count again. */
export class OutputBudget {
  #spent = { lines: 0, characters: 0, displays: 0, displayCharacters: 0 };
  #cut = { text: false, displays: false };

  /** What may be shown of an output of `size` characters: all of it, a part and a notice, or nothing. */
  admit(output: CellOutput, size: number): CellOutput[] {
    if (output.type === 'clear_output') {
      this.#spent = { lines: 0, characters: 0, displays: 0, displayCharacters: 0 };
      this.#cut = { text: false, displays: false };
    }
    if (output.type === 'stream') return this.#admitText(output);
    if (output.type !== 'display_data') return [output];
    if (this.#cut.displays) return [];
    const spent = this.#spent;
    this.#cut.displays =
      ++spent.displays > MOST_DISPLAYS || (spent.displayCharacters += size) > MOST_DISPLAY_CHARACTERS;
    if (!this.#cut.displays) return [output];
    return [notice(`${count(MOST_DISPLAYS)} displays or ${MOST_DISPLAY_CHARACTERS / 1e6} MB of them`)];
  }

  #admitText(output: CellOutput & { type: 'stream' }): CellOutput[] {
    if (this.#cut.text) return [];
    const { name, text } = output.content;
    const spent = this.#spent;
    let end = Math.min(text.length, MOST_CHARACTERS - spent.characters);
    let lineStart = 0;
    while (spent.lines < MOST_LINES && lineStart < end) {
      lineStart = text.indexOf('\n', lineStart) + 1 || Infinity;
      if (lineStart <= end) spent.lines++;
    }
    end = Math.min(end, lineStart);
    spent.characters += end;
    if (end === text.length) return [output];
    this.#cut.text = true;
    const limit = `${count(MOST_LINES)} lines or ${count(MOST_CHARACTERS)} characters`;
    return [{ type: 'stream', content: { name, text: text.slice(0, end) } }, notice(limit)];
  }
}
