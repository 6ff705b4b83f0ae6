// The list of findings: filters, search, pages and print. Its state is kept in the address.

const A_PAGE = 50;
const MOST_PRINTED = 1000;
const FILTERS = ["code", "severity", "tag", "fix"];

const about = JSON.parse(document.getElementById("about").textContent);
defineScripts(about.letters, about.words);

const byId = id => document.getElementById(id);
const form = byId("filters");
const findings = [];
let matching = [], page = 1, loading = "";

function say(key, values = {}) {
  const shown = value => value.toLocaleString(document.documentElement.lang);
  return about.words[key].replace(/\{(\w+)\}/g, (_, name) => shown(values[name]));
}

function fold(text) {
  return text.toLowerCase().replace(/ё/g, "е");
}

function add(rows) {
  for (const row of rows) {
    const finding = {};
    about.columns.forEach((key, at) => { finding[key] = row[at]; });
    finding.fix = finding.fix ?? "none";
    if (finding.stored) [finding.field, finding.fixed] = [finding.stored, finding.stored_fixed];
    const {record, id, code, name, title, field, fixed, message} = finding;
    const file = about.manyFiles ? finding.file : "";
    finding.text = fold([file, record, id, code, name, title, field, fixed, message].join("\n"));
    findings.push(finding);
  }
}

async function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json();
}

function offerChoices() {
  const choices = {
    code: Object.keys(about.rules).sort().map(code => [code, `${code} ${about.rules[code].fault}`]),
    severity: Object.entries(about.severities),
    tag: [...new Set(findings.map(finding => finding.tag))].sort().map(tag => [tag, tag]),
    fix: ["safe", "unsafe", "none"].map(fix => [fix, say(`fix.${fix}`)]),
  };
  for (const key of FILTERS) {
    const select = form.elements[key];
    select.length = 1;
    for (const [value, label] of choices[key]) select.add(new Option(label, value));
  }
}

function card(finding) {
  const rule = about.rules[finding.code];
  const where = element("div", "where", element("b", "", say("record", {number: `${finding.record}`})));
  const host = finding.host && `${finding.host}/${finding.tag}`;
  for (const fact of [about.manyFiles && finding.file, finding.id, host]) {
    if (fact) where.append(element("span", "", ...visible(fact)));
  }
  if (finding.title) where.append(element("cite", "", ...visible(finding.title)));

  const line = (label, content) => element("div", "line", element("span", "label", say(label)), content);
  const [before, after] = markedFields(finding);
  const badge = element("span", `badge ${finding.severity}`, about.severities[finding.severity]);
  const code = element("span", "code", finding.code);
  const what = element("div", "", element("p", "message", code, badge, " ", ...visible(finding.message)));
  const [first, second] = addsField(finding) ? ["in_record", "added"] : ["now", "proposed"];
  what.append(line(first, before));
  if (finding.fixed !== null) what.append(line(second, after ?? element("em", "", say("removed"))));
  const facts = [finding.clause, say(`fix.${finding.fix}`)].filter(Boolean).join(" · ");
  const why = element("details", "why", element("summary", "", say("why")), element("p", "", rule.about));
  what.append(element("span", "facts", facts), why);
  return element("li", "finding", where, what);
}

function list(most) {
  const first = (page - 1) * A_PAGE;
  const shown = matching.slice(first, first + most);
  byId("list").textContent = "";
  byId("list").append(...shown.map(card));
  return [first, shown.length];
}

function show() {
  const pages = Math.max(Math.ceil(matching.length / A_PAGE), 1);
  page = Math.min(Math.max(Math.floor(page) || 1, 1), pages);
  const [first, listed] = list(A_PAGE);
  const range = {first: first + 1, last: first + listed, count: matching.length};
  byId("status").textContent = `${listed ? say("showing", range) : say("no_match")} ${loading}`.trim();
  byId("pager").hidden = pages === 1;
  Object.assign(byId("page"), {value: page, max: pages});
  byId("pages").textContent = say("of", {count: pages});
  byId("previous").setAttribute("aria-disabled", page === 1);
  byId("next").setAttribute("aria-disabled", page === pages);
}

function chosen() {
  return [...new FormData(form)].filter(([, value]) => value);
}

function filter() {
  const wanted = chosen().filter(([key]) => key !== "q");
  // A heading's own marks are not in the field: `Пушкин, А. С.` must find `$aПушкин$bА.С.`
  const words = fold(form.elements.q.value).split(/[\s,;()«»]+|—/).filter(Boolean);
  matching = findings.filter(finding =>
    wanted.every(([key, value]) => finding[key] === value) &&
    words.every(word => finding.text.includes(word)));
  for (const link of document.querySelectorAll("#chart a")) {
    if (link.hash === `#code=${form.elements.code.value}`) link.setAttribute("aria-current", "true");
    else link.removeAttribute("aria-current");
  }
  show();
}

function remember() {
  const state = new URLSearchParams([...chosen(), ...(page > 1 ? [["page", page]] : [])]);
  history.replaceState(null, "", `#${state}`);
}

function recall() {
  const state = new URLSearchParams(location.hash.slice(1));
  for (const key of ["q", ...FILTERS]) form.elements[key].value = state.get(key) ?? "";
  page = Number(state.get("page"));
  filter();
}

function refilter() {
  page = 1;
  filter();
  remember();
}

function toFindings() {
  byId("findings").focus({preventScroll: true});
  byId("findings").scrollIntoView();
}

function turn(to) {
  page = to;
  show();
  remember();
  byId("findings").scrollIntoView();
}

function listen() {
  form.addEventListener("input", refilter);
  form.addEventListener("submit", event => event.preventDefault());
  form.addEventListener("reset", () => setTimeout(refilter));
  byId("previous").addEventListener("click", () => turn(page - 1));
  byId("next").addEventListener("click", () => turn(page + 1));
  byId("page").addEventListener("change", event => turn(Number(event.target.value)));
  byId("skip").addEventListener("click", event => { event.preventDefault(); toFindings(); });
  byId("chart").addEventListener("click", event => event.target.closest("a") && toFindings());
  addEventListener("hashchange", recall);
  addEventListener("keydown", event => {
    if (event.target.matches("input, select") || event.ctrlKey || event.altKey || event.metaKey) return;
    // By place as well as by sign: the Russian layout has a stop on this key.
    if (event.key === "/" || event.code === "Slash") {
      event.preventDefault();
      form.elements.q.focus();
    } else if (event.key === "ArrowLeft" || event.key === "ArrowRight") {
      turn(page + (event.key === "ArrowLeft" ? -1 : 1));
    }
  });

  const further = document.querySelector("#chart details") ?? {};
  let wasOpen;
  addEventListener("beforeprint", () => {
    [wasOpen, further.open] = [further.open, true];
    const [, listed] = list(MOST_PRINTED);
    const filters = chosen().map(([key, value]) =>
      key === "q" ? `${say("search")}: ${value}` : `${say(key)}: ${form.elements[key].selectedOptions[0].text}`);
    const note = listed < matching.length ? say("printed", {listed, count: matching.length}) : "";
    byId("status").textContent = [...filters, note].filter(Boolean).join(" · ");
    // A filtered printout is a work list: it needs no totals, and only its own rules.
    const codes = new Set(matching.map(finding => finding.code));
    for (const part of document.querySelectorAll(".cards, #chart, [data-code]")) {
      part.classList.toggle("unprinted", filters.length > 0 && !codes.has(part.dataset.code));
    }
  });
  addEventListener("afterprint", () => { further.open = wasOpen; show(); });
}

async function start() {
  const packed = [...document.querySelectorAll("script.packed")];
  const canUnpack = "DecompressionStream" in window;
  add(JSON.parse(byId("first").textContent));
  if (packed.length) loading = canUnpack ? say("loading") : say("old_browser", {count: findings.length});
  form.hidden = false;
  offerChoices();
  listen();
  recall();
  if (packed.length && canUnpack) {
    for (const batch of packed) add(await unpack(batch.textContent));
    loading = "";
    offerChoices();
    recall();
  }
}

start();
