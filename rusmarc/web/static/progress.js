// The progress bar, for an upload or for the server's work, with its button to stop.

import {button, byId, el, fill} from "./dom.js";
import {send, state} from "./server.js";
import {attempt} from "./trouble.js";
import {say} from "./words.js";

let upload = null;  // {file, fraction, stop}

export const busy = () => Boolean(upload || state.work);

export function showUpload(current) {
  upload = current;
  showProgress();
}

export function showProgress() {
  const panel = byId("progress");
  const work = upload ? {...upload, what: "upload"} : state.work;
  const starts = work && panel.hidden;
  panel.hidden = !work;
  byId("step").classList.toggle("waiting", Boolean(work));
  if (starts) {
    const stop = attempt(() => (upload ? upload.stop() : send("POST", "stop")));
    fill(panel,
      el("span", {id: "doing", role: "status"}),
      el("progress", {id: "done", "aria-labelledby": "doing"}),
      el("span", {id: "percent"}),
      button("stop", "", stop));
  }
  if (!work) return;
  write("doing", [say(`doing_${work.what}`), work.file].filter(Boolean).join(": "));
  write("percent", say("percent", {n: Math.floor(work.fraction * 100)}));
  write("stop", say("stop"));
  // With no value the bar moves by itself, which shows that the work has begun.
  if (work.fraction) byId("done").value = work.fraction;
  else byId("done").removeAttribute("value");
}

function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}
