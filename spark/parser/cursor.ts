import { type Origin, SparkError, locate } from '../plan/errors.js';
import { type Token, syntaxError, tokenize } from './lexer.js';

/** How deep brackets, subqueries and types may nest. Much deeper, and a stack would overflow. */
const MAX_NESTING = 200;

/** A place in the tokens of one SQL text. */
export class Cursor {
  readonly text: string;
  position = 0;
  /** How many `?` markers have been read. */
  markers = 0;
  readonly #tokens: Token[];
  #depth = 0;

  constructor(text: string) {
    this.text = text;
    this.#tokens = [...tokenize(text), { kind: 'end', value: '', key: '', start: text.length, end: text.length }];
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.position + ahead, this.#tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  /** Whether these keywords or symbols come next, in order. */
  sees(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  seesName(ahead = 0): boolean {
    const { kind } = this.peek(ahead);
    return kind === 'word' || kind === 'quoted';
  }

  accept(...keys: string[]): boolean {
    if (!this.sees(...keys)) return false;
    this.position += keys.length;
    return true;
  }

  acceptAny<Key extends string>(...choices: Key[]): Key | undefined {
    return choices.find((choice) => this.accept(choice));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) throw this.unexpected(/\w/.test(key) ? key : `'${key}'`);
  }

  expectAny<Key extends string>(...choices: Key[]): Key {
    const found = this.acceptAny(...choices);
    if (!found) throw this.unexpected(choices.join(' or '));
    return found;
  }

  expectEnd(): void {
    while (this.accept(';'));
    if (this.peek().kind !== 'end') throw this.unexpected('the end of the statement');
  }

  name(): string {
    if (!this.seesName()) throw this.unexpected('a name');
    const token = this.next();
    if (token.kind === 'word' && /[^\w]/.test(token.value)) {
      const message = `The name ${token.value} has characters other than ASCII letters, digits and _. Put it in backticks.`;
      throw locate(new SparkError('INVALID_IDENTIFIER', message), {
        text: this.text,
        start: token.start,
        end: token.end,
      });
    }
    return token.value;
  }

  dottedName(): string[] {
    const parts = [this.name()];
    while (this.sees('.') && this.seesName(1)) {
      this.next();
      parts.push(this.name());
    }
    return parts;
  }

  /** One or more adjacent strings, joined. */
  string(): string {
    if (this.peek().kind !== 'string') throw this.unexpected('a string');
    let value = '';
    while (this.peek().kind === 'string') value += this.next().value;
    return value;
  }

  integer(): number {
    if (this.peek().kind !== 'number' || !/^\d+$/.test(this.peek().value)) throw this.unexpected('a whole number');
    return Number(this.next().value);
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  inBrackets<Result>(inner: () => Result): Result {
    this.expect('(');
    const result = this.nested(inner);
    this.expect(')');
    return result;
  }

  bracketedList<Item>(item: () => Item): Item[] {
    return this.inBrackets(() => this.list(item));
  }

  nested<Result>(inner: () => Result): Result {
    if (this.#depth >= MAX_NESTING)
      throw this.error('FAILED_TO_PARSE_TOO_COMPLEX', `SQL may nest at most ${MAX_NESTING} levels deep.`);
    this.#depth++;
    try {
      return inner();
    } finally {
      this.#depth--;
    }
  }

  /** The text from a token to the last one read. */
  originFrom(first: Token): Origin {
    return { text: this.text, start: first.start, end: Math.max(first.end, this.#tokens[this.position - 1]?.end ?? 0) };
  }

  error(condition: string, message: string, first = this.peek()): SparkError {
    return locate(new SparkError(condition, message), this.originFrom(first));
  }

  unexpected(wanted: string): SparkError {
    const { kind, start, end } = this.peek();
    const found = kind === 'end' ? 'the text ends here' : `found ${this.text.slice(start, Math.min(end, start + 40))}`;
    return syntaxError(`Expected ${wanted}, but ${found}.`, this.text, start, end);
  }
}
