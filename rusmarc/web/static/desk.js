// The page as a whole: the header, the step that the address names, and where decisions are kept.

import {openBox} from "./box.js";
import {button, byId, el, fill} from "./dom.js";
import {nameScripts} from "./marked.js";
import {showProgress} from "./progress.js";
import {connection, link, send, state, watch} from "./server.js";
import {openSettings} from "./settings.js";
import {acceptDrops, filesStep} from "./step-files.js";
import {resultStep} from "./step-result.js";
import {Review} from "./step-review.js";
import {stateStep} from "./step-state.js";
import {attempt, complain, forgetTrouble, showTrouble} from "./trouble.js";
import {number, say} from "./words.js";

const STEPS = ["files", "state", "proposals", "variants", "result"];
const PLAIN_STEPS = {files: filesStep, state: stateStep, result: resultStep};

let drawn = "";  // the state as last drawn, less its progress
let step = null;
let review = null;  // while step 3 or 4 is shown
let namesAsked = false;  // since step 4 was entered or the records were read
let failure = null;  // as last shown
let beforeCut = null;  // the state when the connection was lost

function currentStep() {
  const wanted = location.hash.slice(1);
  if (!state.catalogue && !state.work) return "files";
  return STEPS.includes(wanted) ? wanted : state.catalogue ? "state" : "files";
}

function show() {
  showTrouble();
  byId("step").inert = connection !== "good";
  if (!state) return;
  document.documentElement.lang = state.settings.lang;
  noticeRestart();
  showProgress();
  const entered = step !== (step = currentStep());
  if (location.hash !== `#${step}`) history.replaceState(null, "", `#${step}`);
  const now = JSON.stringify({...state, work: state.work?.what});
  if (!entered && now === drawn) return;
  drawn = now;
  if (state.failure !== failure && (failure = state.failure)) complain(failure);
  nameScripts(state.letters);
  document.title = `${say(`step_${step}`)} · rusmarc`;
  showHeader();
  showFooter();
  if (entered || state.work?.what === "reading") namesAsked = false;
  showStep(entered);
}

// A server that comes back without the files has been started anew.
function noticeRestart() {
  if (connection !== "good") beforeCut = state;
  if (!beforeCut || beforeCut === state) return;
  if (beforeCut.files.length && !state.files.length) {
    forgetTrouble();
    complain(say("restarted"));
  }
  beforeCut = null;
}

function showStep(entered) {
  const main = byId("step");
  const waits = state.work?.what === "reading" ? step !== "files" : step === "variants" && namesAwaited();
  if (entered || waits || !state.catalogue) review = null;
  if (waits || (!state.catalogue && step !== "files")) fill(main, waiting());
  else if (step in PLAIN_STEPS) drawPlain();
  else if (review) review.stateChanged();
  else fill(main, (review = new Review(step)).element);
  if (entered) main.scrollTop = 0;
  const adrift = entered || document.activeElement === document.body || document.activeElement.id === "stop";
  if (adrift && !review) main.querySelector("[data-first]")?.focus({preventScroll: true});
}

function drawPlain() {
  fill(byId("step"), PLAIN_STEPS[step](drawPlain));
}

const findNames = attempt(() => send("POST", "names"));

// Variants are sought on entering step 4, among the names as her decisions leave them.
function namesAwaited() {
  if (state.work?.what === "names") return namesAsked = true;
  if (state.left.variants && (!state.variants_stale || review?.kind === "variants")) return false;
  if (!state.work && !namesAsked) {
    namesAsked = true;
    findNames();
  }
  return true;
}

function waiting() {
  const halted = !state.work && (state.stopped || state.failure);
  return el("div.sheet", el("h1", say(`step_${step}`)),
    el("p.lead", say(halted ? "names_stopped" : "please_wait")),
    halted && button("find-names", say("find_names"), findNames, {class: "primary", "data-first": true}));
}

function showHeader() {
  const stepLink = (name, at) => {
    const open = state.left[name]?.open;
    const reachable = name === "files" || state.catalogue;
    return el("li", el("a", {id: `to-${name}`, href: reachable ? `#${name}` : null, "aria-current": name === step && "step"},
      el("span.number", at + 1), say(`step_${name}`),
      open != null && el("span.badge", {title: say("left_title"), class: open ? "badge warning" : "badge notice"},
        open ? number(open) : "✓")));
  };
  const other = state.settings.lang === "ru" ? "en" : "ru";
  const translate = attempt(() => send("PUT", "settings", {lang: other}));
  fill(byId("top"),
    el("span.brand", "rusmarc"),
    el("nav", {"aria-label": say("steps")}, el("ol", STEPS.map(stepLink))),
    button("open-box", say("box"), openBox, {class: "link"}),
    button("open-settings", say("settings"), openSettings, {class: "link"}),
    button("language", say("other_language"), translate, {class: "link", lang: other}));
}

function showFooter() {
  const {path, count, damaged} = state.decisions;
  fill(byId("kept"),
    el("span", say("kept", {n: count})), el("span.path", {title: path}, path),
    count > 0 && el("a", {id: "copy-decisions", href: link("decisions"), download: ""}, say("copy_decisions")),
    damaged.length > 0 && el("details.failure", el("summary", say("damaged", {n: damaged.length})),
      el("div.messages", damaged.map(message => el("p", message)))));
}

addEventListener("hashchange", show);
addEventListener("keydown", event => {
  if (connection === "good" && !document.querySelector("dialog")) review?.keyPressed(event);
});
acceptDrops();
watch(show);
