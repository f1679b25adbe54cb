// The shapes of the library's JSON, which src/web and src/report/view write.

export type Lang = "en" | "fr";

export interface Catalogue {
  version: string;
  mostBytes: number;
  templates: { name: string; title: string }[];
  units: Choice[];
  settings: Setting[];
}

export type Choice = [value: string, name: string];

export interface Setting {
  name: string;
  label: string;
  group: "reading" | "method" | "copy" | "search" | "goal";
  /** For a goal, the parameter that it gives. */
  key: string | null;
  control: "flag" | "whole" | "amount" | "percent" | "choice";
  choices: Choice[];
}

export interface Chosen {
  path: string;
  wasFound: boolean;
}

export interface Answer {
  cell: string;
  meaning: string;
  unit: string;
  readAsKey: string;
}

export interface Request extends Chosen {
  stem: string;
  lang: Lang;
  optimises: boolean;
  settings: Record<string, string>;
  answers: Answer[];
}

export interface Outcome {
  view: View | null;
  output: string | null;
  failure: Advice | null;
  isSkipped: boolean;
  /** Its rows in the index of a batch. */
  entry: object;
}

export interface View {
  lang: Lang;
  tally: string;
  errors: number;
  warnings: number;
  tables: Table[];
  lines: Line[];
  /** By field, the units that suit it. */
  units: Record<string, string[]>;
  findings: Finding[];
  footnotes: string[];
}

export interface Table {
  title: string;
  place: string;
  isProvisional: boolean;
  targetMet: boolean | null;
  parameters: Labelled[];
  totals: Labelled[];
  statements: Statement[];
  members: Grid | null;
  rows: Grid;
  goals: string[];
  proposal: Part[] | null;
}

export type Part = { heading: string } | { text: Statement } | { grid: Grid } | { curve: Curve };

export interface Labelled {
  key: string;
  label: string;
  text: string;
}

export interface Statement {
  text: string;
  tone: "warning" | "muted" | "plain" | "strong";
}

export interface Grid {
  columns: [heading: string, cells: string[]][];
  more: string | null;
}

export interface Advice {
  text: string;
  /** The names of the settings that would help. */
  options: string[];
}

export interface Finding {
  severity: "error" | "warning" | "note";
  level: string;
  title: string;
  place: string | null;
  message: Advice;
  excerpt: Excerpt | null;
}

export interface Line {
  cell: string;
  place: string;
  text: string;
  readAs: string;
  readAsKey: string;
  question: Advice | null;
  choices: Choice[];
  isNamed: boolean;
  answer: [meaning: string, unit: string] | null;
  excerpt: Excerpt | null;
}

export interface Excerpt {
  sheet: string;
  columns: string[];
  rows: [number: number, cells: { text: string; isNumber?: true; isMarked?: true }[]][];
  focus: [cell: string, content: string];
}

export interface Curve {
  title: string;
  across: Axis;
  values: Axis;
  series: Series[];
}

export interface Axis {
  title: string;
  min: number | null;
  max: number | null;
  isLogarithmic: boolean;
  isPercent: boolean;
}

export interface Series {
  name: string;
  drawn: "line" | "dashed" | "points";
  points: [x: number, y: number, words: string][];
}
