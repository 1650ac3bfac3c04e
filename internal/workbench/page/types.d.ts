// What the server sends: see view.go, cti.go and trial.go.

type Look = "proved" | "open" | "waiting" | "unchecked";

/** An obligation, or with no action a lemma, or with neither the form for a new lemma. */
interface Key { lemma: string; action: string }

interface Lemma {
  name: string;
  role: "type" | "property" | "given" | "mined" | "refinement";
  tla: string;
  origin?: string;
  status: "proved" | "open";
  definition?: string;
  error?: string;
  refuted?: boolean;
}

interface Obligation extends Key {
  status: "proved" | "open" | "unchecked";
  support: string[];
  slice: string[];
  barred?: string[];
  broke?: boolean;
  cti?: CTI;
}

interface View {
  version: number;
  generation: number;
  spec: string;
  instance: string[];
  constraints: string[];
  bounds: string[];
  scope: string;
  file: string;
  phase: "compiling" | "checking" | "paused" | "inferring" | "certifying" | "unfinished" | "complete";
  detail: string;
  outcome: string;
  problems: string[];
  canUndo: boolean;
  lemmas: Lemma[];
  obligations: Obligation[];
  actions: Record<string, string>;
  svg: string;
}

interface Piece { text: string; marked?: boolean }
interface Row { name: string; before: Piece[]; after: Piece[]; changed: boolean }
interface CTI { group: number; rows: Row[]; note?: string }
interface Step { action: string; rows: Row[] }

interface Trial {
  text: string;
  mistake?: { message: string; start: number; end: number };
  trace?: Step[];
  undefined?: string;
  states: number;
  allStates: boolean;
  excludes: number[];
  closes: boolean;
}

interface Answers {
  view: View;
  ctis: CTI[];
  try: Trial;
  suggest: Trial[];
  export: { name: string; text: string };
  add: string;
  rewrite: string;
  remove: string;
  link: string;
  unlink: string;
  undo: null;
  infer: null;
  cancel: null;
  pause: null;
  "check-all": null;
}

type Child = Node | string | false | undefined;
