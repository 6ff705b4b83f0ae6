// A box for a heading or a field, with what the server makes of it as she types.

import {el, fill, whileTyping} from "./dom.js";
import {explain} from "./trouble.js";

// `describe(text)` gives a promise of the elements to show.
export function liveText(label, describe) {
  const input = el("textarea", {id: "typed", rows: 3, spellcheck: "false", autofocus: true});
  const outcome = el("div", {id: "outcome", "aria-live": "polite"});
  const text = () => input.value.replace(/\s*\n\s*/g, " ").trim();
  const refresh = async () => {
    const asked = text();
    const shown = asked && await describe(asked).catch(error => el("p.failure", explain(error)));
    if (asked === text()) fill(outcome, shown);
  };
  whileTyping(input, refresh);
  input.onkeydown = event => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (!event.repeat) input.form.requestSubmit();
  };
  const set = value => {
    input.value = value;
    input.focus();
    refresh();
  };
  return {text, set, box: el("label.stacked", label, input), outcome};
}
