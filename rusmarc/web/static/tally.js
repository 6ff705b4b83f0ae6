// How much of a list is decided.

import {bar} from "./dom.js";
import {say} from "./words.js";

export function tallyBar({approved, typed, refused, open}) {
  return bar({clean: approved + typed, refused, undecided: open});
}

export function tallyWords({open, total}) {
  return open ? say("left", {n: open, total}) : say("all_decided", {total});
}
