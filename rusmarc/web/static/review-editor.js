// Her own heading or field, with how it will print and what is wrong with it.

import {openDialog} from "./dialog.js";
import {button, el} from "./dom.js";
import {liveText} from "./live-text.js";
import {findingsList, line, plain} from "./marked.js";
import {fieldsOf, REMOVAL} from "./review-row.js";
import {send} from "./server.js";
import {say} from "./words.js";

// Gives true once `save(text)` has succeeded, and false if she closes the window.
export async function editOwn(kind, item, save) {
  const preview = text => send("POST", `${kind}/preview`, {key: item.key, text});
  const describe = async text => {
    const {error, heading, field, stored, findings} = await preview(text);
    if (error) return el("p.failure", error);
    if (field === REMOVAL) return el("p.left-out", say("removed"));
    return [line("heading", say("prints"), plain(heading ?? "")), line("field", say("field"), plain(stored ?? field)),
      findingsList(findings)];
  };
  const {text, set, box, outcome} = liveText(say("editor_label"), describe);
  const [field, fixed] = fieldsOf(item);
  const proposed = fixed && fixed !== REMOVAL;
  const asField = proposed ? fixed : field;
  const asHeading = proposed ? item.fixed_heading : item.heading;
  // What she has typed is turned into the other form, not thrown away.
  const turn = async (name, untouched) => {
    const own = name !== "removal" && ![asField, asHeading].includes(text()) && await preview(text()).catch(() => null);
    set((own && !own.error && own.field !== REMOVAL && (name === "field" && own.stored || own[name])) || untouched);
  };
  const start = (name, value) => value &&
    button(`start-${name}`, say(`start_${name}`), () => turn(name, value), {class: "link"});
  let saved = false;
  const action = async () => {
    if (!text()) throw new Error(say("type_something"));
    await save(text());
    saved = true;
  };
  const closed = openDialog(say("edit"), [
    field && line("field", say("before"), plain(field)),
    box,
    el("p.starts", start("heading", asHeading), start("field", asField),
      start("removal", kind === "proposals" && field && say("removal_word"))),
    outcome,
  ], {label: say("save"), action});
  const typed = item.decision?.stored ?? item.decision?.field;
  // A field holds more than its heading prints, so a proposal is edited as a field.
  set(typed === REMOVAL ? say("removal_word") : typed ?? (kind === "variants" && asHeading || asField));
  await closed;
  return saved;
}
