// Each module wires itself to its part of the page, and follows studio.js.

import "./map.js";
import "./overlay.js";
import "./pointer.js";
import "./keyboard.js";
import "./inspector.js";
import "./lists.js";
import "./setup.js";
import "./traffic.js";
import "./header.js";
import { exchange } from "./studio.js";

exchange("state");
