import { covergroup, each, goto, nonConsecutive, repeat, transition } from "@ovm-ts/coverage";
import { Logic, RandomStream, range } from "@ovm-ts/kernel";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hitsOf, samplePoint } from "./support.ts";

describe("transitions", () => {
  it("take a set at each step, in one bin or one for each path (COV-9)", () => {
    const paths = transition([1, 2], [5, 6]);
    const { hits, values } = samplePoint(
      { bins: { any: paths, b: each(paths) } },
      [1, 5, 2, 6, 1, 0, 5],
    );
    expect(hits).toEqual({ any: 2, "b[1=>5]": 1, "b[1=>6]": 0, "b[2=>5]": 0, "b[2=>6]": 1 });
    expect(values[0]).toBe("([1:2]=>[5:6])");
  });

  it("may overlap, and add at most one to a bin for each sample (COV-9)", () => {
    const bins = { b: [transition(1, 2, 1), transition(2, 1)] };
    expect(samplePoint({ bins }, [1, 2, 1, 2, 1]).hits).toEqual({ b: 2 });
  });

  it("pass through an ignored value (COV-9)", () => {
    const { hits } = samplePoint({ bins: { b: transition(1, 2, 3) }, ignore: 2 }, [1, 2, 3]);
    expect(hits).toEqual({ b: 1, ignored: 1 });
  });

  it("lose the paths that contain an ignored transition (COV-9)", () => {
    const { hits } = samplePoint(
      {
        bins: { b: transition(1, [2, 5], 3, 4), gone: transition(2, 3) },
        ignore: { skip: transition(2, 3) },
      },
      [1, 2, 3, 4, 1, 5, 3, 4],
    );
    expect(hits).toEqual({ b: 1, skip: 1 });
  });

  it("report an illegal transition, which overrides an ignored one (COV-9, COV-7)", () => {
    const back = transition("DONE", "BUSY");
    const { hits, log } = samplePoint<string>(
      { values: ["BUSY", "DONE"], ignore: { back }, illegal: { restart: back } },
      ["BUSY", "DONE", "BUSY"],
    );
    expect(hits).toEqual({ "auto[BUSY]": 2, "auto[DONE]": 1, restart: 1 });
    expect(log).toEqual([expect.stringMatching(/"restart".*BUSY, which completes \(DONE=>BUSY\)/)]);
  });

  it("are broken by a sample with X (COV-9, COV-8)", () => {
    const samples = [1, Logic.from("x", 2), 2];
    expect(samplePoint({ bins: { b: transition(1, 2) } }, samples).hits).toEqual({ b: 0 });
  });

  it("keep each instance's history apart (COV-9)", () => {
    const type = covergroup<number>("t", (g) =>
      g.point("p", (n) => n, { bins: { b: transition(1, 2) } }),
    );
    const [first, second] = [type.create(), type.create()];
    first.sample(1);
    second.sample(2);
    first.sample(2);
    expect([first.coverage(), second.coverage()]).toEqual([100, 0]);
  });
});

describe("repetition", () => {
  it("matches values in a row at every place they end (COV-10)", () => {
    expect(samplePoint({ bins: { b: transition(repeat(3, 2)) } }, [3, 3, 3, 3]).hits).toEqual({
      b: 3,
    });
  });

  it("ends a goto on the last value, and lets a non-consecutive one run on (COV-10)", () => {
    const bins = {
      goto: transition(1, goto(2, 2), 3),
      loose: transition(1, nonConsecutive(2, 2), 3),
    };
    expect(samplePoint({ bins }, [1, 0, 2, 0, 2, 3]).hits).toEqual({ goto: 1, loose: 1 });
    expect(samplePoint({ bins }, [1, 0, 2, 0, 2, 0, 3]).hits).toEqual({ goto: 0, loose: 1 });
  });

  it("takes a range of counts, also as an array (COV-10)", () => {
    const run = transition(0, repeat(1, range(2, 3)), 0);
    const { hits } = samplePoint(
      { bins: { any: run, b: each(run) } },
      [0, 1, 0, 1, 1, 0, 1, 1, 1, 1, 0],
    );
    expect(hits).toEqual({ any: 1, "b[0=>1=>1=>0]": 1, "b[0=>1=>1=>1=>0]": 0 });
  });

  it.each([goto, nonConsecutive])("refuses an array of paths with gaps (COV-10)", (form) => {
    expect(() => samplePoint({ bins: { b: each(transition(form(2, 2))) } })).toThrow(
      `each() cannot list the paths of ${form.name}()`,
    );
  });

  it("stays right when there are too many states to keep (COV-10)", () => {
    const random = new RandomStream(1);
    const samples = Array.from({ length: 14_000 }, () => random.int(0, 1));
    const { hits } = samplePoint({ bins: { b: transition(1, repeat([0, 1], 18), 1) } }, samples);
    expect(hits.b).toBe(samples.filter((value, i) => value === 1 && samples[i - 19] === 1).length);
  });

  it("counts what regular expressions count (COV-9, COV-10)", () => {
    const step = fc
      .tuple(
        fc.subarray([0, 1, 2], { minLength: 1, maxLength: 2 }),
        fc.nat(2),
        fc.integer({ min: 1, max: 2 }),
        fc.nat(1),
      )
      .map(([values, form, least, more]) => {
        const [hit, gap, times] = [
          `[${values.join("")}]`,
          `[^${values.join("")}]*`,
          `{${least},${least + more}}`,
        ];
        return {
          step: [repeat, goto, nonConsecutive][form]!(values, range(least, least + more)),
          source: [hit + times, `(${gap}${hit})${times}`, `(${gap}${hit})${times}${gap}`][form]!,
        };
      });
    const path = fc.array(step, { minLength: 1, maxLength: 3 }).map((steps) => ({
      bin: transition(...steps.map((it) => it.step)),
      source: steps.map((it) => it.source).join(""),
    }));
    const trace = fc.array(fc.nat(3), { minLength: 12, maxLength: 24 });
    const property = fc.property(path, path, trace, (wanted, ignored, samples) => {
      const text = samples.join("");
      const [whole, within] = [new RegExp(`^${wanted.source}$`), new RegExp(ignored.source)];
      const count = (test: (part: string) => boolean) =>
        samples.filter((_, end) =>
          samples.some((_, start) => start <= end && test(text.slice(start, end + 1))),
        ).length;
      const bins = { b: wanted.bin };
      expect(samplePoint({ bins }, samples).hits.b).toBe(count((part) => whole.test(part)));
      expect(samplePoint({ bins, ignore: { i: ignored.bin } }, samples).hits.b ?? 0).toBe(
        count((part) => whole.test(part) && !within.test(part)),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe("guards", () => {
  type Beat = { value: number; valid: boolean };
  const valid = (beat: Beat) => beat.valid;
  const beats = (...list: [number, boolean][]) => list.map(([value, valid]) => ({ value, valid }));

  it("skip a point, a cross or a bin, and leave the denominator alone (COV-11)", () => {
    const cov = covergroup<Beat>("guards", (g) => {
      const read = (beat: Beat) => beat.value;
      const open = g.point("open", read, {
        bins: { zero: { values: 0, iff: valid }, any: [0, 1] },
      });
      const plain = g.point("plain", read, { width: 1 });
      const guarded = g.point("guarded", read, { width: 1, iff: valid });
      g.cross("ownGuard", open, plain, { iff: valid });
      g.cross("pointGuard", plain, guarded);
    }).create();
    for (const beat of beats([0, false], [1, true])) cov.sample(beat);
    const { points, crosses } = cov.figures();
    expect(hitsOf(points[0]!.bins)).toEqual({ zero: 0, any: 2 });
    expect([...points, ...crosses].map((it) => `${it.coveredBins}/${it.countedBins}`)).toEqual([
      "1/2",
      "2/2",
      "1/2",
      "1/4",
      "1/4",
    ]);
  });

  it("neither advance nor break a transition (COV-11)", () => {
    const bins = { through: transition(1, 3), skipped: transition(1, 2) };
    const cov = covergroup<Beat>("t", (g) =>
      g.point("p", (beat) => beat.value, { bins, iff: valid }),
    ).create();
    for (const beat of beats([1, true], [2, false], [3, true])) cov.sample(beat);
    expect(hitsOf(cov.figures().points[0]!.bins)).toEqual({ through: 1, skipped: 0 });
  });
});
