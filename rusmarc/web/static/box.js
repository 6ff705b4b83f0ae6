// Turns one pasted field into its heading, or a heading into its field.

import {openDialog} from "./dialog.js";
import {button, el} from "./dom.js";
import {liveText} from "./live-text.js";
import {compared, findingsList, line, plain} from "./marked.js";
import {send} from "./server.js";
import {say} from "./words.js";

export function openBox() {
  const {box, outcome} = liveText(say("box_label"), describe);
  openDialog(say("box"), [box, el("p.faint", say("box_examples")), outcome]);
}

async function describe(text) {
  const {error, heading, field, findings, fixed} = await send("POST", "box", {text});
  if (error) return el("p.failure", error);
  return [
    heading && copyable("heading", say("heading"), heading, plain(heading)),
    copyable("field", say("field"), field, plain(field)),
    fixed && fixed !== field && copyable("field", say("corrected"), fixed, compared(field, fixed)[1]),
    findingsList(findings),
  ];
}

function copyable(kind, label, text, shown) {
  const copy = async ({target}) => {
    await navigator.clipboard.writeText(text);
    target.textContent = say("copied");
  };
  const offer = navigator.clipboard && button(null, say("copy"), copy, {class: "link"});
  return line(kind, label, el("span.copyable", shown, offer));
}
