/** Runs pieces of work one at a time, in the order given. A failure does not hold up the next. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    const turn = this.#last.then(work);
    this.#last = turn.catch(() => undefined);
    return turn;
  }
}
