// The choice of standard, and the library's own abbreviations.

import {openDialog} from "./dialog.js";
import {button, el} from "./dom.js";
import {send, state} from "./server.js";
import {say} from "./words.js";

export function openSettings() {
  const {standard, abbreviations} = state.settings;
  const standards = el("fieldset", el("legend", say("standard")), state.standards.map(({id, title}) =>
    el("label.choice",
      el("input", {type: "radio", name: "standard", value: id, checked: id === standard, autofocus: id === standard}),
      title)));
  const pairs = el("div", {id: "abbreviations"}, [...Object.entries(abbreviations), ["", ""]].map(pair));
  const add = () => pairs.appendChild(pair(["", ""])).firstChild.focus();
  const own = el("fieldset", el("legend", say("abbreviations")), el("p.faint", say("abbreviations_hint")),
    pairs, button("add-abbreviation", say("add_abbreviation"), add, {class: "link"}));
  const action = async () => {
    const chosen = {standard: standards.querySelector(":checked")?.value ?? standard, abbreviations: typed(pairs)};
    if (JSON.stringify(chosen) !== JSON.stringify({standard, abbreviations})) {
      await send("PUT", "settings", chosen);
    }
  };
  const again = state.catalogue && el("p.faint", say("settings_reread"));
  openDialog(say("settings"), [standards, own, again], {label: say("save"), action});
}

function pair([short, full]) {
  const input = (value, key) => el("input", {value, "aria-label": say(key), placeholder: say(key)});
  const remove = () => {
    row.parentNode.nextSibling.focus();
    row.remove();
  };
  const row = el("div.pair", input(short, "short"), "→", input(full, "full"),
    button(null, say("remove"), remove, {class: "link"}));
  return row;
}

function typed(pairs) {
  const found = new Map();
  for (const row of pairs.children) {
    const [short, full] = [...row.querySelectorAll("input")].map(input => input.value.trim());
    if (!short !== !full) throw new Error(say("half_pair", {word: short || full}));
    if (found.has(short)) throw new Error(say("pair_twice", {word: short}));
    if (short) found.set(short, full);
  }
  return Object.fromEntries(found);
}
