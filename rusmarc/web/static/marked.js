// Shows headings, fields and findings with the report's marking (report/marks.js).

import {el} from "./dom.js";
import {say} from "./words.js";

const {defineScripts, markedFields, visible} = window;

export {visible};

export function nameScripts(letters) {
  defineScripts(letters, {Latin: say("latin"), Cyrillic: say("cyrillic")});
}

// Two texts as elements, their differences marked. `after` is "" for a removal; if it is
// null, what `message` quotes is marked.
export function compared(before, after, message = "") {
  return markedFields({field: before, fixed: after, message});
}

export const plain = text => compared(text, null)[0];

export const paragraphs = text => text.split("\n").filter(Boolean).map(part => el("p", visible(part)));

// `kind` is "heading" or "field".
export function line(kind, label, content) {
  return el(`div.line.${kind}`, el("span.label", label), content);
}

export function findingsList(findings) {
  if (!findings.length) return el("p.sound", say("no_findings"));
  return el("ul.findings", findings.map(({severity, message}) =>
    el("li", el(`span.badge.${severity}`, say(severity)), " ", visible(message))));
}
