import { expect, it, vi } from "vitest";

it("holds the producer back once the FIFO is full, and delivers in order", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await import("../main.ts");
  const times = (verb) =>
    log.mock.calls
      .flat()
      .filter((line) => line.includes(verb))
      .map((line) => line.match(/\d+/g).slice(0, 2).join(":"));
  expect(times("put")).toEqual(["0:0", "10:1", "20:2", "30:3", "60:4", "90:5"]);
  expect(times("got")).toEqual(["0:0", "30:1", "60:2", "90:3", "120:4", "150:5"]);
});
