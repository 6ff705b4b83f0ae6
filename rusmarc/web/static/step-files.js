// Step 1: the exports, and perhaps an authority file.

import {button, byId, el} from "./dom.js";
import {busy, showUpload} from "./progress.js";
import {Refusal, send, state, upload} from "./server.js";
import {openSettings} from "./settings.js";
import {attempt, complain} from "./trouble.js";
import {say, size} from "./words.js";

export function filesStep() {
  const picker = el("input", {id: "picker", type: "file", multiple: true, hidden: true});
  picker.onchange = () => {
    addFiles([...picker.files]);
    picker.value = "";  // or the same file could not be chosen again
  };
  const some = state.files.length > 0;
  const choose = button("choose", say(some ? "choose_more" : "choose"), () => picker.click(),
    {class: some ? null : "primary", "data-first": !some});
  return el("div.sheet",
    el("h1", say("files_title")),
    el("p.lead", say("files_lead")),
    el("div.drop", el("p.invitation", say("drop")), choose, picker, el("p.faint", say("formats"))),
    some && chosenFiles(),
    el("details.card", el("summary", say("how_export")),
      ["export_any", "export_irbis", "export_authority"].map(key => el("p", say(key)))));
}

function chosenFiles() {
  const row = ({id, name, role, size: bytes}) => el("li",
    el("b", name),
    el("span.faint", `${say(`role_${role}`)}, ${size(bytes)}`),
    button(`remove-${id}`, say("remove"), attempt(() => send("DELETE", `files/${id}`)),
      {class: "link", "aria-label": `${say("remove")}: ${name}`, disabled: Boolean(state.work)}));
  const ready = state.files.some(file => file.role === "export");
  const standard = state.standards.find(({id}) => id === state.settings.standard);
  const read = attempt(async () => {
    if (!state.catalogue) await send("POST", "read");
    location.hash = "state";
  });
  return el("section.card",
    el("ul.files", state.files.map(row)),
    !ready && el("p.left-out", say("only_authority")),
    state.stopped && !state.catalogue && el("p.left-out", say("reading_stopped")),
    el("div.buttons",
      button("read", say(state.catalogue ? "onward" : "read"), read,
        {class: "primary", disabled: !ready || Boolean(state.work), "data-first": true}),
      el("span.faint", `${say("standard")}: ${standard?.title ?? state.settings.standard}`),
      button("change-standard", say("change"), openSettings, {class: "link"})));
}

const addFiles = attempt(async files => {
  if (busy()) return complain(say("wait_for_work"));
  location.hash = "files";
  const stopper = new AbortController();
  try {
    for (const file of files) if (!stopper.signal.aborted) await addFile(file, stopper);
  } finally {
    showUpload(null);
  }
  byId("read")?.focus();
});

async function addFile(file, stopper) {
  const {name} = file;
  if (file.size > state.most_upload) return complain(say("too_large", {name, most: size(state.most_upload)}));
  if (state.files.some(added => added.name === name && added.size === file.size)) {
    return complain(say("added_already", {name}));
  }
  // A dropped folder looks like a file until it is read.
  if (!await file.slice(0, 1).arrayBuffer().catch(() => null)) return complain(say("unreadable_file", {name}));
  const show = fraction => showUpload({file: name, fraction, stop: () => stopper.abort()});
  show(0);
  const before = state.files;
  try {
    await upload(file, show, stopper.signal);
    const gone = before.filter(old => old.role === "authority" && !state.files.some(({id}) => id === old.id));
    for (const old of gone) complain(say("authority_replaced", {name, old: old.name}));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    complain(error.message);
  }
}

// Anywhere on the page, since a file that misses the target would replace the page.
export function acceptDrops() {
  const over = on => event => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", on);
    if (event.type === "drop") addFiles([...event.dataTransfer.files]);
  };
  addEventListener("dragover", over(true));
  addEventListener("dragleave", over(false));
  addEventListener("drop", over(false));
}
