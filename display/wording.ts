/** A number with its thousands grouped. */
export const grouped = (count: number): string => count.toLocaleString('en-US');

/** `1 row`, or `2,500 rows`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** Text on one line, of at most `most` characters. */
export function shortenedTo(text: string, most: number): string {
  const characters = [...text.slice(0, 4 * most).replace(/\s/g, ' ')];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
}
