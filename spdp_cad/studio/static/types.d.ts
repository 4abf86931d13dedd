// What the server sends: see scene.py, linework.py and desk.py. Coordinates are the drawing's.

type Point = [number, number];
type Bounds = [left: number, bottom: number, right: number, top: number];
type Service = "served" | "unserved" | "skipped" | null;

interface Edit {
  do: string;
  role?: string;
  name?: string;
  layer?: string;
  block?: string;
  length?: string;
  heading?: number | null;
  departments?: string[];
  points?: Point[];
  /** These three only point at something, and the server makes an edit of them. */
  curve?: number;
  placing?: boolean;
  across?: Point[];
}

type Options = Record<string, string | number | boolean | null>;

interface Change {
  add?: Edit[];
  remove?: Edit[];
  options?: Options;
}

interface Editions {
  drawing: string | null;
  floor: string | null;
  scene: string | null;
}

interface State {
  name: string;
  file: string;
  command: string;
  trouble: string | null;
  phase: "busy" | "done" | "cancelled";
  activity: string;
  editions: Editions;
  traffic: { activity: string | null; error: string; edition: string | null } | null;
  options: Options;
  edits: { edit: Edit; text: string; unfit: boolean }[];
  canUndo: boolean;
  canRedo: boolean;
}

interface Vehicle {
  name: string;
  length: number;
  width: number;
  turn_radius: number;
  clearance: number;
}

interface Choices {
  vehicles: Vehicle[];
  shapes: string[];
  exports: string[];
  uploads: Record<string, string[]>;
}

interface Department {
  name: string;
  rings: Point[][];
  at: Point;
  bounds: Bounds;
  area: string;
  state: Service;
}

interface Stop {
  name: string;
  at: Point;
  heading: number | null;
  state?: Service;
}

interface Finding {
  code: string;
  message: string;
  severity: "error" | "warning" | "info";
  at: Point | null;
  layer: string | null;
  departments: string[];
}

interface Lane {
  points: Point[];
  oneWay: boolean;
}

interface Scene {
  /** Null while the lanes are still being laid. */
  status: string | null;
  headline: string;
  verdict: string;
  figures: [string, string][];
  /** A ROS map, whose cells say what is solid and how large. */
  isMap: boolean;
  units: string | null;
  metre: number;
  vehicle: Vehicle | null;
  departments: Department[];
  stops: Stop[];
  stations: Stop[];
  lanes: Lane[];
  findings: Finding[];
}

interface Floor {
  /** A digit for each curve: its index in ROLES. */
  roles: string;
  free: Point[][];
  drivable: Point[][];
  doors: [Point, Point][];
  plans: Bounds[];
  bounds: Bounds | null;
}

interface Traffic {
  headline: string;
  facts: [string, string][];
  remarks: string[];
  bays: Point[][];
  run: Run;
}

type Scope = "line" | "placing" | "block" | "layer";

type Selected =
  | { kind: "departments"; names: string[] }
  | { kind: "curve"; index: number; scope: Scope }
  | { kind: "door"; jambs: [Point, Point] }
  | { kind: "stop"; name: string }
  | { kind: "lane"; lane: Lane; side: [Point, Point]; at: Point }
  | { kind: "edit"; edit: Edit }
  | { kind: "finding"; finding: Finding };
