// What the server answers. src/review/view.rs writes it.

type Stretch = [number, number];
type RunId = { file: string; part: string | null };
type Warning = { code: string; message: string };
type Choice = { cut?: number; window?: Stretch; temperature_window?: Stretch; idle?: Stretch[]; accepted?: boolean; left_out?: boolean; reason?: string };
type Reading = {
  name: string;
  text: string;
  window: Stretch;
  level: number | null;
  /** It is a temperature beside forces, and has a window of its own. */
  lags: boolean;
  zero: { idle: Stretch[]; corners: [number, number][] };
};
type Run = {
  id: RunId;
  row: number;
  conditions: [string, string][];
  hash: string;
  choice: Choice;
  found: Stretch[];
  window: Stretch | null;
  readings: Reading[];
  second: { text: string; window: Stretch; idle: Stretch[] | null } | null;
  warnings: Warning[];
  error: string | null;
};
type Listed = { id: RunId; row: number; flag: string | null; verdict: string | null };
type Residual = { row: number; id: RunId | null; error: number; label: string };
type Law = { name: string; formula: string; table: string[][]; note: string; residuals: Residual[] };
type Study = {
  title: string | null;
  file: string;
  runs: Listed[];
  stop: string | null;
  laws: Law[];
  optimum: { point: string; note: string } | null;
  warnings: Warning[];
  run: Run | null;
};
type Samples = {
  timed: boolean;
  single: boolean;
  times: number[];
  channels: { name: string; unit: string | null; range: [number | null, number | null][] }[];
};
