import { Dealer, Proxy, Router } from 'zeromq';

const LOOP = 'inproc://heartbeat';

/** Echoes on a thread of ZeroMQ's, so that a long type check does not look like a dead kernel. */
export class Heartbeat {
  #proxy: Proxy | undefined;

  async start(address: string): Promise<void> {
    // A proxy from a socket to itself crashes libzmq 4.3.5, so the echo is a second socket that is its own peer.
    const [front, echo] = [new Router({ linger: 0 }), new Dealer({ linger: 0 })];
    await Promise.all([front.bind(address), echo.bind(LOOP)]);
    echo.connect(LOOP);
    this.#proxy = new Proxy(front, echo);
    this.#proxy.run().catch((error: Error) => console.error(`typespark's heartbeat has ended: ${error.message}`));
    // Node waits for that thread, even after a crash.
    process.once('exit', () => this.stop());
  }

  /** The proxy closes its sockets as it ends. */
  stop(): void {
    this.#proxy?.terminate();
    this.#proxy = undefined;
  }
}
