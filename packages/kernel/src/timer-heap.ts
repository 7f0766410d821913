import type { Process } from "./process.ts";

function isEarlier(a: Process, b: Process): boolean {
  return a.wakeTicks < b.wakeTicks || (a.wakeTicks === b.wakeTicks && a.wakeOrder < b.wakeOrder);
}

/** Sleeping processes by waking time; equal times in the order in which they fell asleep. */
export class TimerHeap {
  /** When the first of them wakes. */
  nextTicks = Infinity;
  // Never shortened: V8 would give the storage back, and a lone clock would buy it every edge.
  readonly #heap: (Process | undefined)[] = [];
  #size = 0;
  #order = 0;

  add(process: Process, ticks: number): void {
    process.wakeTicks = ticks;
    process.wakeOrder = this.#order++;
    this.#rise(process, this.#size++);
    if (ticks < this.nextTicks) this.nextTicks = ticks;
  }

  takeFirst(): Process {
    const first = this.#heap[0]!;
    this.remove(first);
    return first;
  }

  remove(process: Process): void {
    const last = this.#heap[--this.#size]!;
    this.#heap[this.#size] = undefined;
    if (last !== process) this.#rise(last, this.#sinkHole(process.heapIndex));
    process.heapIndex = -1;
    this.nextTicks = this.#size === 0 ? Infinity : this.#heap[0]!.wakeTicks;
  }

  /** Moves the hole at `index` down to a leaf, and returns where it ends up. */
  #sinkHole(index: number): number {
    const heap = this.#heap;
    for (let child = 2 * index + 1; child < this.#size; child = 2 * index + 1) {
      if (child + 1 < this.#size && isEarlier(heap[child + 1]!, heap[child]!)) child++;
      this.#place(heap[child]!, index);
      index = child;
    }
    return index;
  }

  #rise(process: Process, index: number): void {
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (!isEarlier(process, this.#heap[parent]!)) break;
      this.#place(this.#heap[parent]!, index);
      index = parent;
    }
    this.#place(process, index);
  }

  #place(process: Process, index: number): void {
    this.#heap[index] = process;
    process.heapIndex = index;
  }
}
