// Step 5: the files to download, and how to load them.

import {button, el} from "./dom.js";
import {paragraphs} from "./marked.js";
import {link, send, state} from "./server.js";
import {attempt} from "./trouble.js";
import {say, size} from "./words.js";

const ADVICE = {
  job: ["job_copy", "job_run", "job_compare", "job_by_hand", "job_undo"],
  irbis: ["irbis_no_import", "irbis_export_again"],
  koha: ["koha_utf8", "koha_stage", "koha_replaces"],
  other: ["other_unknown", "other_ask"],
};

let chosen = null;

export function resultStep(redraw) {
  const {irbis} = state.catalogue;
  const kinds = irbis ? ["job", "changed", "all"] : ["changed", "all"];
  const what = [chosen, state.result?.what, irbis ? "job" : "all"].find(kind => kinds.includes(kind));
  const result = !state.work && state.result?.what === what ? state.result : null;
  const ready = result && !result.stale;
  const choice = kind => el("label.choice",
    el("input", {id: `what-${kind}`, type: "radio", name: "what", checked: kind === what,
      onchange: () => redraw(chosen = kind)}),
    el("span", el("b", say(`what_${kind}`)), el("span.faint", say(`what_${kind}_about`))));
  const prepare = attempt(() => send("POST", "result", {what}));
  const howToLoad = el("section.card.titled", {id: "advice"}, el("h2", say("how_load")), advice(what, irbis));
  const notes = ready && notesOn(result);
  return el("div.sheet.wide",
    el("h1", say("result_title")),
    el("p.lead", say("result_lead"), " ", undecided()),
    el("div.columns",
      el("section.card",
        el("fieldset", {disabled: Boolean(state.work)}, el("legend", say("what")), kinds.map(choice)),
        result?.stale && el("p.left-out", say("result_stale")),
        ready ? downloads(result) : el("div.buttons", button("prepare", say("prepare"), prepare,
          {class: "primary", disabled: Boolean(state.work), "data-first": true}))),
      // The steps of a job carry their own warnings. For records, a warning is in the notes.
      el("div", what === "job" ? [howToLoad, notes] : [notes, howToLoad])));
}

function undecided() {
  const {proposals, variants} = state.left;
  const n = proposals.open + (variants?.open ?? 0);
  return n > 0 && say("result_undecided", {n});
}

function downloads({records, changed, files}) {
  const row = ({id, name, size: bytes, role}, at) => el("li",
    el("span", el("b", say(`file_${role}`)), el("span.faint", `${name}, ${size(bytes)}`)),
    el("a.button", {href: link(`result/${id}`), download: name, "data-role": role, id: `download-${id}`,
      class: at ? null : "button primary", "data-first": !at, "aria-label": `${say("download")}: ${name}`},
    say("download")));
  return el("div", {id: "downloads"},
    el("p.sound", {role: "status"}, say("result_ready", {changed, records})),
    el("ul.downloads", files.map(row)));
}

// Less what step 2 has said.
function notesOn({notes}) {
  const fresh = notes.filter(note => !state.catalogue.notes.includes(note.trim()));
  return fresh.length > 0 && el("section.card.titled", {id: "result-notes"},
    el("h2", say("result_notes")), el("div.messages", {tabindex: 0}, fresh.map(paragraphs)));
}

function advice(what, irbis) {
  const points = name => ADVICE[name].map(key => el("li", say(key)));
  if (what === "job") return [el("p.left-out", say("job_untried")), el("ol.points", points("job"))];
  if (irbis) return el("p.left-out", say("irbis_no_import"), " ", say("irbis_choose_job"));
  return [
    el("p", say("load_copy")),
    ["irbis", "koha", "other"].map(name =>
      el("details", el("summary", say(`system_${name}`)), el("ul.points", points(name)))),
  ];
}
