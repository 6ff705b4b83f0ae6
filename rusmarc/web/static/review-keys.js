// The keys of steps 3 and 4. They are known by their place, so any layout will do.

import {openDialog} from "./dialog.js";
import {el} from "./dom.js";
import {say} from "./words.js";

// The action, the key as it is shown, and the codes that give it.
const KEYS = [
  ["yes", "1", "Digit1", "Numpad1"],
  ["no", "2", "Digit2", "Numpad2"],
  ["edit", "3", "Digit3", "Numpad3"],
  ["aside", "4", "Digit4", "Numpad4"],
  ["open", "0", "Digit0", "Numpad0"],
  ["unfold", "Enter", "Enter", "NumpadEnter", "Space"],
  ["up", "↑", "ArrowUp"],
  ["down", "↓", "ArrowDown"],
  ["previousGroup", "←", "ArrowLeft"],
  ["nextGroup", "→", "ArrowRight"],
  ["previousPage", "Page Up", "PageUp"],
  ["nextPage", "Page Down", "PageDown"],
  ["yesToGroup", "Shift+1", "Shift+Digit1"],
  ["noToGroup", "Shift+2", "Shift+Digit2"],
  ["search", "Ctrl+F", "Ctrl+KeyF", "Slash"],
  ["undo", "Ctrl+Z", "Ctrl+KeyZ"],
  ["keys", "F1", "F1"],
];
// A key held down a little too long must not decide rows that she has not seen.
export const REPEATABLE = new Set(["up", "down"]);

export function actionOf(event) {
  // With Num Lock off the number pad is arrows, and must not decide.
  const code = /^Numpad\d/.test(event.code) && !/^\d$/.test(event.key) ? event.key : event.code;
  const held = [(event.ctrlKey || event.metaKey) && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift"];
  const pressed = [...held, code].filter(Boolean).join("+");
  const [action] = KEYS.find(([, , ...codes]) => codes.includes(pressed)) ?? [];
  const {target} = event;
  if (target.matches("input[type=search]")) {
    if (pressed === "Ctrl+KeyZ" && !target.value) return action;
    if (["ArrowDown", "Enter", "NumpadEnter"].includes(pressed)) return "toList";
    return ["Ctrl+KeyF", "F1"].includes(pressed) ? action : undefined;
  }
  if (target.matches("select") && /Arrow|Page/.test(code)) return undefined;
  return action === "unfold" && !target.matches(".row") ? undefined : action;
}

export function showKeys() {
  openDialog(say("keys"), el("dl.keys", KEYS.map(([action, shown]) =>
    el("div", el("dt", el("kbd", shown)), el("dd", say(`key_${action}`))))));
}
