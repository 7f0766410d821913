import { Link } from "./link.ts";
import type { Description, Task } from "./task.ts";
import { WaitQueue } from "./wait-queue.ts";

interface Ticket {
  readonly mayPass: () => boolean;
  readonly queue: WaitQueue;
}

/**
 * Lets processes through strictly in arrival order, each once its own condition holds.
 *
 * Nothing is handed to a waiter: it takes what it came for when it runs. So one that is killed,
 * even after it was woken, takes nothing with it.
 */
export class Turnstile {
  readonly #tickets = Link.list<Ticket>();

  get isEmpty(): boolean {
    return this.#tickets.isEmpty;
  }

  /** Waits for the caller's turn. The caller must take its share before it next waits. */
  *pass(description: Description, mayPass: () => boolean): Task {
    const ticket = new Link({ mayPass, queue: new WaitQueue(description) });
    this.#tickets.append(ticket);
    try {
      while (this.#tickets.next !== ticket || !mayPass()) yield* ticket.item.queue.wait();
    } finally {
      ticket.unlink();
      this.recheck();
    }
  }

  /** Call this whenever a condition may have become true. */
  recheck(): void {
    if (this.#tickets.isEmpty) return;
    const first = this.#tickets.next.item;
    if (first.mayPass()) first.queue.wakeOne();
  }
}
