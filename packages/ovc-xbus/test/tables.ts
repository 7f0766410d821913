/** Cycle tables. Master 1 is on the left of `req` and `gnt`; `rw` is read, then write; `--` is any value. */
export const COLUMNS = [
  "rst",
  "start",
  "req",
  "gnt",
  "addr",
  "size",
  "rw",
  "bip",
  "wait",
  "err",
  "data",
] as const;

export type Row = Record<(typeof COLUMNS)[number], string>;

function table(text: string): Row[] {
  return text
    .trim()
    .split("\n")
    .map((line) => {
      const cells = line.trim().split(/\s+/);
      return Object.fromEntries(COLUMNS.map((column, i) => [column, cells[i]])) as Row;
    });
}

export const idle = table(`
  0    1   00  00  zzzz  zz  zz  z   z   z   zz
  0    0   00  00  0000  00  00  z   z   z   zz
  0    1   00  00  zzzz  zz  zz  z   z   z   zz
`);

export const slowWrite = table(`
  0    1   01  01  zzzz  zz  zz  z   z   z   zz
  0    0   00  00  8000  01  01  z   z   z   zz
  0    0   00  00  zzzz  zz  zz  1   1   0   a1
  0    0   00  00  zzzz  zz  zz  1   0   0   a1
  0    0   00  00  zzzz  zz  zz  0   1   0   b2
  0    0   00  00  zzzz  zz  zz  0   0   0   b2
  0    1   00  00  zzzz  zz  zz  z   z   z   zz
`);

export const failedRead = table(`
  0    1   01  01  zzzz  zz  zz  z   z   z   zz
  0    0   00  00  80ee  00  10  z   z   z   zz
  0    0   00  00  zzzz  zz  zz  0   1   0   --
  0    0   00  00  zzzz  zz  zz  0   0   1   --
  0    1   00  00  zzzz  zz  zz  z   z   z   zz
`);

export const contention = table(`
  0    1   11  01  zzzz  zz  zz  z   z   z   zz
  0    0   10  00  c000  00  01  z   z   z   zz
  0    0   10  00  zzzz  zz  zz  0   0   0   5a
  0    1   10  10  zzzz  zz  zz  z   z   z   zz
  0    0   00  00  c000  00  10  z   z   z   zz
  0    0   00  00  zzzz  zz  zz  0   0   0   5a
  0    1   00  00  zzzz  zz  zz  z   z   z   zz
`);

export const resetInWrite = table(`
  0    1   01  01  zzzz  zz  zz  z   z   z   zz
  0    0   00  00  c010  10  01  z   z   z   zz
  0    0   00  00  zzzz  zz  zz  1   0   0   11
  0    0   00  00  zzzz  zz  zz  1   0   0   22
  1    0   00  00  zzzz  zz  zz  1   0   0   33
  1    0   00  00  zzzz  zz  zz  z   z   z   zz
  1    0   00  00  zzzz  zz  zz  z   z   z   zz
  0    0   00  00  zzzz  zz  zz  z   z   z   zz
  0    1   00  00  zzzz  zz  zz  z   z   z   zz
`);

export const pipeline = table(`
  0    1   01  01  0000  00  00  0   0   0   zz
  0    1   10  10  8000  01  01  0   0   0   zz
  0    1   01  01  8001  00  10  1   1   0   a1
  0    0   01  01  8001  00  10  1   0   0   a1
  0    0   01  01  8001  00  10  0   1   0   b2
  0    0   01  01  8001  00  10  0   0   0   b2
  0    1   00  00  c000  00  01  0   1   0   --
  0    0   00  00  c000  00  01  0   0   0   b2
  0    1   00  00  0000  00  00  0   0   0   c3
  0    1   00  00  0000  00  00  0   0   0   zz
`);
