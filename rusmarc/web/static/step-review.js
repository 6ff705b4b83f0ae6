// Steps 3 and 4: groups on the left, the rows of one on the right, and what each key and button does.

import {confirmed, openDialog} from "./dialog.js";
import {button, byId, el, fill, select, whileTyping} from "./dom.js";
import {editOwn} from "./review-editor.js";
import {groupHead, groupList, onward} from "./review-groups.js";
import {actionOf, REPEATABLE, showKeys} from "./review-keys.js";
import {A_PAGE, FILTERS, isOwnStep, ReviewList} from "./review-list.js";
import {reviewRow, verdict} from "./review-row.js";
import {Refusal, state} from "./server.js";
import {tallyBar, tallyWords} from "./tally.js";
import {complain, explain, forgetTrouble} from "./trouble.js";
import {say} from "./words.js";

export class Review {
  #at = 0;  // the row that keys act on; one past the last when the rows are gone through
  #unfolded = new Set();
  #allUnfolded = false;
  #queue = Promise.resolve();
  #waiting = 0;
  #failures = 0;
  #saving = false;

  constructor(kind) {
    this.kind = kind;
    this.list = new ReviewList(kind);
    this.act = name => () => this.#run(() => this.actions[name]());
    this.search = el("input", {id: "search", type: "search", placeholder: say("search_hint"),
      "aria-label": say("search"), autocomplete: "off"});
    whileTyping(this.search, () => this.#run(() => this.#find()));
    this.filter = select("show", FILTERS.map(name => [name, say(`show_${name}`)]), "open",
      show => this.#run(() => this.#go({show}, false)));
    this.undo = button("undo", say("undo"), this.act("undo"), {"aria-keyshortcuts": "Control+Z"});
    const unfoldAll = el("input", {id: "unfold-all", type: "checkbox", onchange: () => {
      this.#allUnfolded = unfoldAll.checked;
      this.#unfolded.clear();
      this.#drawRows();
    }});
    this.left = el("div.overall");
    this.groups = el("ul", {id: "groups"});
    this.head = el("div.group-head");
    this.rows = el("ol", {id: "rows"});
    this.pager = el("nav.pager", {"aria-label": say("pages")});
    this.scroller = el("div.scroller", this.rows, this.pager);
    this.said = el("span.said", {id: "said", role: "status"});
    this.element = el("div.review",
      el("nav.side", {"aria-label": say("groups")}, this.left, this.search, this.groups),
      el("section.rows", this.head, this.scroller,
        el("div.tools", this.undo, this.said,
          el("label", say("show"), " ", this.filter),
          el("label", unfoldAll, " ", say("unfold_all")),
          button("keys", say("keys"), showKeys, {class: "link"}))));
    this.stateChanged();
    if (state.left[kind].total) return void this.#run(() => this.#go({}));
    this.element = el("div.sheet", el("h1", say(`step_${kind}`)), el("p.lead", say(`no_${kind}`)), onward(this.list));
    queueMicrotask(() => byId("onward").focus());
  }

  actions = {
    yes: () => this.#item?.fixed != null && this.#answer("yes"),
    no: () => this.#answer("no"),
    open: () => this.#item?.decision && this.#answer("open"),
    edit: () => this.#edit(),
    aside: () => this.#setAside(),
    unfold: () => this.#unfold(),
    moreBooks: () => this.list.findBooks(this.#item).then(() => this.#redrawRow()),
    up: () => (this.#at > 0 ? this.#point(this.#at - 1) : this.#turnBack(true)),
    down: () => (this.#at + 1 < this.list.items.length ? this.#point(this.#at + 1) : this.actions.nextPage()),
    previousPage: () => this.#turnBack(false),
    nextPage: () => this.list.hasMore && this.#go({offset: this.list.nextOffset}),
    previousGroup: () => this.#stepGroup(-1),
    nextGroup: () => this.#stepGroup(1),
    nextOpenGroup: () => this.list.nextGroup && this.#go({group: this.list.nextGroup.id}),
    yesToGroup: () => this.list.group?.fixable && this.#answerGroup("yes"),
    noToGroup: () => this.#answerGroup("no"),
    openGroup: () => this.#answerGroup("open"),
    about: () => openDialog(say("about_rule"), this.list.group.about.split("\n").map(text => el("p", text))),
    undo: () => this.#undo(),
    toList: () => this.#find().then(() => this.#point(0)),
    keys: showKeys,
  };

  keyPressed(event) {
    const action = actionOf(event);
    if (!action || !this.rows.isConnected) return;
    event.preventDefault();
    if (action === "search") {
      this.search.focus();
      this.search.select();
    } else if (!event.repeat || (REPEATABLE.has(action) && !this.#waiting)) this.act(action)();
  }

  stateChanged() {
    const tally = state.left[this.kind];
    fill(this.left, el("b", {id: "left"}, tallyWords(tally)), tallyBar(tally));
    this.#drawUndo();
    // With no action of hers under way, the change was made in another tab or by the command.
    if (!this.#waiting && this.list.items.length) this.#run(() => this.#refresh());
  }

  #drawUndo() {
    const aside = this.list.lastWasAside;
    this.undo.setAttribute("aria-disabled", !state.undo && !aside);
    this.undo.title = state.undo && !aside ? this.#named(state.undo.count, state.undo.heading) : "";
  }

  async #refresh() {
    const focused = this.rows.contains(document.activeElement);
    try {
      const changed = await this.list.refresh();
      changed.forEach(at => this.#drawRow(at));
      this.#drawGroups();
      if (changed.length) this.#point(this.#at, focused);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await this.#go({}, focused);  // the records have been read anew
    }
  }

  // A large group takes a moment. Keys pressed meanwhile would act on rows that she has not seen.
  async #whileSaving(n, save) {
    if (n === 1) return save();
    this.said.textContent = say("saving", {n});
    this.element.classList.toggle("saving", this.#saving = true);
    try {
      return await save();
    } finally {
      this.said.textContent = "";
      this.element.classList.toggle("saving", this.#saving = false);
    }
  }

  get #item() {
    return this.list.items[this.#at];
  }

  // One action at a time, in the order given. After a failure those typed ahead are dropped.
  #run(action) {
    if (this.#saving) return;
    const failures = this.#failures;
    this.element.setAttribute("aria-busy", Boolean(++this.#waiting));
    this.#queue = this.#queue.then(async () => {
      try {
        if (failures === this.#failures && this.element.isConnected) await action();
      } catch (error) {
        complain(explain(error));
        if (error instanceof Refusal) await this.#refresh().catch(() => {});
        this.#failures++;
      }
      this.#drawUndo();
      this.element.setAttribute("aria-busy", Boolean(--this.#waiting));
    });
  }

  async #go(change, focus = true) {
    await this.list.go(change);
    this.#drawAll();
    this.#point(Math.max(0, this.list.items.findIndex(item => !item.decision)), focus);
  }

  async #find() {
    const q = this.search.value.trim();
    if (q === this.list.place.q) return;
    if (!this.list.place.q) this.groupBeforeSearch = this.list.place.group;
    await this.#go({q, group: q ? null : this.groupBeforeSearch, show: q ? "all" : "open"}, false);
  }

  async #turnBack(toLast) {
    const {offset} = this.list.place;
    if (!offset) return;
    await this.#go({offset: Math.max(0, offset - A_PAGE)});
    if (toLast) this.#point(Math.min(offset, this.list.items.length) - 1);
  }

  async #stepGroup(step) {
    const {groups, group} = this.list;
    const next = groups[groups.indexOf(group) + step];
    if (next) await this.#go({group: next.id});
  }

  async #answer(answer) {
    const item = this.#item;
    if (!item) return;
    await this.list.decide(item, answer);
    await this.#decided(item, answer);
  }

  async #edit() {
    const item = this.#item;
    const save = text => this.list.decide(item, "typed", text);
    if (item && await editOwn(this.kind, item, save)) await this.#decided(item, "typed");
    else await this.#refresh().then(() => this.#point(this.#at));
  }

  async #decided(item, answer) {
    forgetTrouble();
    this.said.textContent = `${verdict(item, answer)}: ${this.#named(1, item.heading || item.fixed_heading)}`;
    this.#drawRow(this.#at);
    const moved = answer === "open" || this.#moveOn();
    await this.list.countGroups();
    this.#drawGroups();
    if (answer === "open") this.#point(this.#at);
    else if (!moved) await this.#pageDone();
  }

  async #setAside() {
    const item = this.#item;
    if (!item || item.decision) return;
    const aside = this.list.toggleAside(item);
    this.said.textContent = aside ? say("aside_about") : "";
    this.#drawRow(this.#at);
    if (!aside) this.#point(this.#at);
    else if (!this.#moveOn()) await this.#pageDone();
  }

  #moveOn() {
    const next = this.list.items.findIndex((item, at) => at > this.#at && !item.decision);
    if (next >= 0) this.#point(next);
    return next >= 0;
  }

  // A key pressed once too often must neither change the last answer nor reach another group.
  async #pageDone() {
    if (this.list.hasMore && this.list.group?.open) return this.actions.nextPage();
    this.#point(this.list.items.length);
  }

  async #answerGroup(answer) {
    const {group, place} = this.list;
    if (!group) return;
    const name = answer === "no" && !group.fixable ? "leave" : answer;
    const asked = await this.list.askGroup(answer);
    const {count: n, excepted: aside} = asked;
    if (!n) return void (aside && (this.said.textContent = say("only_aside")));
    const text = [say(`group_${name}_about`), aside > 0 && say("group_aside", {n: aside}),
      place.q && say("group_found", {q: place.q})].filter(Boolean).join(" ");
    if (!await confirmed(say(`group_${name}`, {n}), text, say(`group_${name}_do`))) return;
    const count = await this.#whileSaving(n, () => this.list.decideGroup(asked));
    forgetTrouble();
    this.said.textContent = `${say(`answer_${name}`)}: ${say("rows", {n: count})}`;
    this.#drawAll();
    this.#point(this.list.group?.open ? 0 : this.list.items.length);
  }

  async #undo() {
    const undone = this.list.lastWasAside ? await this.list.undoAside() : await this.#undoStep(state.undo);
    if (!undone) return;
    const {kind, count, items: [first]} = undone;
    const elsewhere = kind === this.kind ? "" : ` (${say(`step_${kind}`)})`;
    this.said.textContent = `${say("undone")}${elsewhere}: ${this.#named(count, first?.heading || first?.fixed_heading)}`;
    this.search.value = this.list.place.q;
    this.#drawAll();
    this.#point(Math.max(0, this.list.items.findIndex(({key}) => key === first?.key)));
  }

  async #undoStep(step) {
    if (!step) return null;
    const about = say("undo_other_about", {what: this.#named(step.count, step.heading)});
    if (!isOwnStep(step) && !await confirmed(say("undo_other"), about, say("undo_other_do"))) return null;
    return this.#whileSaving(step.count, () => this.list.undo(step.id));
  }

  #named(n, heading) {
    return n === 1 && heading ? heading : say("rows", {n});
  }

  #unfold() {
    const {key} = this.#item;
    if (!this.#unfolded.delete(key)) this.#unfolded.add(key);
    this.#redrawRow();
  }

  #redrawRow() {
    this.#drawRow(this.#at);
    this.#point(this.#at);
  }

  // Only the current row is in the order of Tab; arrows lead to the others.
  #point(at, focus = true) {
    this.#at = at;
    [...this.rows.children].forEach((row, n) => {
      row.classList.toggle("current", n === at);
      for (const stop of [row, ...row.querySelectorAll("button")]) stop.tabIndex = n === at ? 0 : -1;
    });
    const row = this.rows.children[at];
    if (!focus || document.querySelector("dialog")) return;
    (row ?? byId("onward") ?? byId("no-to-group"))?.focus({preventScroll: true});
    row?.scrollIntoView({block: "nearest"});
  }

  #row(item) {
    const act = name => event => {
      event.stopPropagation();
      // The second click of a double click would land on the button that took this one's place.
      if (event.detail > 1) return;
      this.#run(() => {
        this.#at = this.list.items.indexOf(item);
        return this.#at >= 0 && this.actions[name]();
      });
    };
    const row = reviewRow(item, {act, group: this.list.group, aside: this.list.aside.has(item.key),
      unfolded: this.#allUnfolded !== this.#unfolded.has(item.key)});
    row.onclick = () => this.#run(() => this.#point(Math.max(0, this.list.items.indexOf(item)), false));
    return row;
  }

  #drawRow(at) {
    this.rows.children[at].replaceWith(this.#row(this.list.items[at]));
  }

  #drawRows() {
    fill(this.rows, this.list.items.map(item => this.#row(item)));
    this.#point(this.#at, false);
  }

  #drawGroups() {
    fill(this.groups, groupList(this.list, group => this.#run(() => this.#go({group}))));
    fill(this.head, groupHead(this.list, this.act));
  }

  #drawAll() {
    const {place: {offset, q}, items, total, hasMore, shown} = this.list;
    this.filter.value = shown;
    this.#drawGroups();
    this.#drawRows();
    fill(this.pager,
      offset > 0 && button("previous-page", say("previous_page"), this.act("previousPage")),
      el("span.faint", total ? say("range", {from: offset + 1, to: offset + items.length, total}) : say(q ? "nothing_found" : "nothing_here")),
      hasMore && button("next-page", say("next_page"), this.act("nextPage")));
    this.scroller.scrollTop = 0;
    this.groups.querySelector("[aria-current]")?.scrollIntoView({block: "nearest"});
  }
}
