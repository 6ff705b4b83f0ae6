// One proposal or name variant: before and after, its books, and the buttons that decide it.

import {button, el} from "./dom.js";
import {compared, line, plain, visible} from "./marked.js";
import {state} from "./server.js";
import {say} from "./words.js";

export const REMOVAL = "delete";
const FIRST_BOOKS = 20;  // that come with a row

// The field and its proposed form, spelt as her own system spells them.
export function fieldsOf({field, fixed, stored, stored_fixed: storedFixed}) {
  return [stored ?? field, fixed === REMOVAL ? fixed : storedFixed ?? fixed];
}

export function verdict(item, answer) {
  return say(answer === "no" && item.fixed == null ? "answer_leave" : `answer_${answer}`);
}

// `view` holds {aside, unfolded, group, act}; act(name) makes a button's handler.
export function reviewRow(item, view) {
  const answer = item.decision?.answer ?? (view.aside ? "aside" : "open");
  return el("li.row", {"data-answer": answer, tabindex: -1},
    el("div.change", change(item, view), reasons(item, view), facts(item, view), view.unfolded && books(item, view)),
    el("div.answers", {role: "group", "aria-label": say("answers")}, answers(item, answer, view)));
}

function change(item, {unfolded}) {
  const typed = item.decision?.answer === "typed" ? item.decision : null;
  const [field, proposed] = fieldsOf(item);
  const [before, after] = typed ? (typed.stored ? [field, typed.stored] : [item.field, typed.field]) : [field, proposed];
  const heading = (typed ? typed.heading : item.fixed_heading) ?? "";
  const label = say(typed ? "yours" : "after");
  const lines = (kind, old, fresh, first, second) => {
    const [was, now] = compared(old, after === REMOVAL ? "" : fresh, kind === "field" ? item.message ?? "" : "");
    const remark = after === REMOVAL && el("em", say("removed"));
    return [line(kind, first, before ? was : el("em", say("no_field"))),
      (remark || now) && line(kind, second, remark || now)];
  };
  const fields = (first, second) => lines("field", before, after, first, second);
  if (!item.heading && !heading) return fields(say("before"), label);
  // Where the headings do not show what is at stake, the fields must.
  if (!after) return [line("heading", say("before"), plain(item.heading)), fields(say("field"))];
  const same = after !== REMOVAL && heading === item.heading;
  const retagged = before && after !== REMOVAL && tagOf(before) !== tagOf(after);
  return [
    same ? line("heading", say("heading"), plain(heading)) : lines("heading", item.heading, heading, say("before"), label),
    (same || retagged || unfolded) && fields(say("field_before"), say("field_after")),
  ];
}

const tagOf = field => field.match(/\d+/)?.[0];

function reasons(item, {group, unfolded}) {
  // Beside a proposal, the message may be the fields of the record that it rests on.
  const grounds = /^\d{3} /.test(item.message) ? item.message.split(/ (?=\d{3} \S\S\$)/) : [];
  const label = say(item.fixed === REMOVAL ? "remains" : "in_record");
  const title = group?.title.toLowerCase() ?? "";
  const faults = item.faults ?? [item.reason ?? ""];
  const unsaid = faults.filter(fault => !title.includes(fault.toLowerCase()));
  // Where the group's title names the main fault, lesser ones wait for the fields to be shown.
  const wanted = unfolded || unsaid.length === faults.length;
  const text = (!grounds.length && item.message) || (wanted && unsaid.join(". "));
  return [grounds.map((field, at) => line("field", !at && label, plain(field))), text && el("p.reason", visible(text))];
}

function facts(item, {unfolded, act}) {
  const [book] = item.books ?? [];
  const count = item.preferred_count == null
    ? say("in_fields", {n: item.count})
    : say("variant_counts", {n: item.count, preferred: item.preferred_count});
  return el("p.facts",
    el("b", count),
    !unfolded && book?.title && el("cite", visible(book.title)),
    button(null, say(unfolded ? "fold" : book ? "unfold" : "unfold_field"), act("unfold"),
      {class: "link", "aria-expanded": String(unfolded), "data-act": "unfold", tabindex: -1}));
}

function books({books: listed = [], count, allBooks}, {act}) {
  const many = state.catalogue.files.length > 1;
  const row = ({file, record, id, title}) => el("li",
    el("cite", visible(title || say("untitled"))), " ",
    el("span.faint", [many && file, say("record", {n: String(record)}), id].filter(Boolean).join(" · ")));
  return listed.length > 0 && el("ul.books", listed.map(row),
    count > listed.length && listed.length >= FIRST_BOOKS && el("li.faint", say("first_books"), " ",
      !allBooks && button(null, say("more_books"), act("moreBooks"), {class: "link"})));
}

function answers(item, answer, {act}) {
  const make = (name, key, label) => button(null, [el("kbd", {"aria-hidden": true}, key), label], act(name),
    {"data-act": name, "aria-keyshortcuts": key, tabindex: -1});
  if (item.decision) {
    return [el("b.verdict", verdict(item, answer)), answer === "typed" && make("edit", "3", say("change")),
      make("open", "0", say("withdraw"))];
  }
  return [
    item.fixed != null && make("yes", "1", say("approve")),
    make("no", "2", say(item.fixed == null ? "leave" : "refuse")),
    make("edit", "3", say("edit")),
    make("aside", "4", say(answer === "aside" ? "answer_aside" : "set_aside")),
  ];
}
