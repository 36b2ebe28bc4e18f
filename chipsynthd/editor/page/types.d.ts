// What the server sends. views.py, shapes.py, takes.py and their neighbours make these.

/** A preset's values in full, or any part of them. Its shape says what it is. */
// biome-ignore lint/suspicious/noExplicitAny: the shapes are known only once the page runs
type Data = any;
type Path = (string | number)[];

interface Field {
  name: string;
  doc: string;
  shape: number;
  default: Data;
  required: boolean;
  start: Data;
}

type NumberShape = { kind: "int" | "real" | "note"; low: number; high: number; start: number };
type ListShape = { kind: "listof"; item: number; low: number; high: number | null; start: Data };
type MapShape = { kind: "mapof"; key: number; item: number; start: Data };
type FieldsShape = { kind: "fieldset"; fields: Field[]; rivals: string[][]; start: Data };
type Shape =
  | NumberShape
  | ListShape
  | MapShape
  | FieldsShape
  | { kind: "choice"; words: string[]; start: string }
  | { kind: "bool" | "text" | "name"; start: Data };

interface Description {
  shapes: Shape[][];
  presets: Record<string, number>;
  kit: number;
  common: string[];
  engines: Record<string, string>;
  path: string;
  file: string;
  command: string;
}

interface UndoStep {
  text: string;
  name: string | null;
  origin: number;
}

interface Problem {
  text: string;
  line: number | null;
}

interface Version {
  text: string;
  stamp: string;
  is_new?: boolean;
}

interface Listed {
  name: string;
  description: string;
  origin: "own" | "other" | "factory";
  is_kit: boolean;
}

interface Point {
  tick: number;
  value: number;
  is_released: boolean;
  slopes: boolean;
  has_handle: boolean;
  is_looped: boolean;
}

interface Graph {
  key: string;
  title: string;
  unit: string;
  low: number;
  high: number;
  step: number;
  least_span: number;
  coarse_step: number;
  points: Point[];
  loops: { start: number; end: number; is_released: boolean; passes: number | string }[];
  held_ticks: number;
  repeats_from: number | null;
  remark: string;
}

interface Preset {
  name: string;
  engine: string;
  is_own: boolean;
  is_kit: boolean;
  data: Data;
  inherited: string[];
  lines: [number, number] | null;
  yaml: string | null;
  numbers: Record<string, number>;
  key: number;
  hits: Record<string, string>;
  tick_hz: number | null;
  graphs: Graph[];
}

interface Pictures {
  seconds: number;
  held_seconds: number;
  envelope: number[];
  peak_db: number;
  hz: number | null;
  wave: number[];
  wave_seconds: number;
  spectrum: number[];
  spectrum_hz: [number, number];
}

interface Wave {
  label: string;
  steps?: number;
  settings: Record<string, Data>;
  levels: number[];
  brightness: number;
}

interface Gallery {
  periods: string[];
  waves: Wave[];
  remark: string;
}

interface Trial {
  size: number;
  is_cut_short: boolean;
  losses: string[];
  files: { name: string; size: number; text: string }[];
  sound: string;
  pictures: Pictures;
}

interface Status {
  state: "playing" | "unable" | "starting" | "absent";
  problem: string | null;
  ports: string[];
  channel: number;
  stamp?: string;
}
