/**
 * A member, or the head, of a circular doubly linked list.
 *
 * A member can leave without knowing which list it is in, and a whole list can join another, both
 * in constant time. That makes a kill cheap, and a clock edge as cheap for many waiters as for one.
 */
export class Link<T> {
  previous: Link<T> = this;
  next: Link<T> = this;
  readonly item: T;

  constructor(item: T) {
    this.item = item;
  }

  static list<T>(): Link<T> {
    return new Link(undefined as T);
  }

  get isEmpty(): boolean {
    return this.next === this;
  }

  append(member: Link<T>): void {
    const last = this.previous;
    member.previous = last;
    member.next = this;
    last.next = member;
    this.previous = member;
  }

  /** Moves every member of `list` to the end of this list. */
  takeAll(list: Link<T>): void {
    const first = list.next;
    if (first === list) return;
    const last = list.previous;
    first.previous = this.previous;
    this.previous.next = first;
    last.next = this;
    this.previous = last;
    list.next = list.previous = list;
  }

  /** Moves the first member of `list`, which must have one, to the end of this list. */
  takeFirst(list: Link<T>): void {
    const first = list.next;
    first.unlink();
    this.append(first);
  }

  unlink(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
    this.next = this.previous = this;
  }

  items(): T[] {
    const items: T[] = [];
    for (let link = this.next; link !== this; link = link.next) items.push(link.item);
    return items;
  }
}
