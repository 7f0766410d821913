import type { Request } from "./request.ts";

/** Requests in order, linked through themselves, so that any one can leave in constant time. */
export class RequestList {
  first: Request | undefined = undefined;
  #last: Request | undefined = undefined;
  #lowestOrder = 0;
  #highestOrder = 0;

  append(request: Request): void {
    request.order = ++this.#highestOrder;
    this.#link(this.#last, request);
    this.#link(request, undefined);
  }

  prepend(request: Request): void {
    request.order = --this.#lowestOrder;
    this.#link(request, this.first);
    this.#link(undefined, request);
  }

  remove(request: Request): void {
    this.#link(request.previous, request.next);
    request.previous = request.next = undefined;
  }

  toArray(): Request[] {
    const requests = [];
    for (let request = this.first; request !== undefined; request = request.next) {
      requests.push(request);
    }
    return requests;
  }

  #link(earlier: Request | undefined, later: Request | undefined): void {
    if (earlier === undefined) this.first = later;
    else earlier.next = later;
    if (later === undefined) this.#last = earlier;
    else later.previous = earlier;
  }
}
