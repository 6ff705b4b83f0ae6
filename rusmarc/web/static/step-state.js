// Step 2: what is mended automatically, what waits for her, what could not be read.

import {el} from "./dom.js";
import {paragraphs} from "./marked.js";
import {state} from "./server.js";
import {tallyBar} from "./tally.js";
import {number, say} from "./words.js";

const RULES_SHOWN = 5;

export function stateStep() {
  const {records, files, safe, irbis, safe_rules: rules, unread, errors, notes} = state.catalogue;
  const tally = state.left.proposals;
  const next = tally.open ? "proposals" : "variants";
  const authorities = state.files.filter(({role}) => role === "authority").map(({name}) => name);
  return el("div.sheet.wide",
    el("h1", say("state_title", {n: records})),
    el("p.lead", files.map(file => (files.length > 1 ? `${file.name} (${number(file.records)})` : file.name)).join(", "),
      authorities.length > 0 && `; ${say("role_authority")}: ${authorities.join(", ")}`),
    el("div.cards",
      card("safe", safe, el("p", say(safe ? "safe_about" : "safe_none"))),
      card("waiting", tally.open,
        tally.open < tally.total && tallyBar(tally),
        el("p", tally.open ? say("waiting_about", {n: tally.open_fields}) : say("waiting_none")),
        tally.open < tally.total && el("p", say("decided_before", {n: tally.total - tally.open}))),
      card("unread", unread, el("p", say(unread ? "unread_about" : "unread_none")))),
    el("div.buttons.onward",
      el("a.button.primary", {id: "onward", href: `#${next}`, "data-first": true}, say(`to_${next}`)),
      el("a.button", {href: "#result"}, say("straight_to_result"))),
    !irbis && el("details.card", el("summary", say("irbis_user")),
      el("p", say("irbis_no_job"), " ", say("irbis_export_again"))),
    errors.length > 0 && messages("errors", errors, unread),
    rules.length > 0 && safeRules(rules),
    notes.length > 0 && messages("notes", notes, notes.length));
}

function card(name, n, ...content) {
  return el("section.card", {id: name, "data-some": n > 0},
    el("h2", say(`${name}_title`)),
    el("p.figure", el("b", number(n)), " ", say(`${name}_unit`, {n})),
    content);
}

function safeRules(rules) {
  const list = some => el("ul", some.map(({fault, count}) => el("li", el("span", fault), el("b", number(count)))));
  const rest = rules.slice(RULES_SHOWN);
  return el("section.card.titled", el("h2", say("safe_rules")), list(rules.slice(0, RULES_SHOWN)),
    rest.length > 0 && el("details", el("summary", say("further", {n: rest.length})), list(rest)));
}

function messages(name, texts, total) {
  return el("details.card", {id: name, open: name === "errors"},
    el("summary", say(name, {n: total})),
    el("div.messages", {tabindex: 0}, texts.map(paragraphs),
      total > texts.length && el("p.faint", say("further", {n: total - texts.length}))));
}
