// One page of proposals or of name variants, and the decisions on it. Nothing here draws.

import {get, send} from "./server.js";

export const A_PAGE = 30;
const MOST_ASKED = 500;  // rows in one call

const ANSWERS_SHOWN = {
  all: [undefined, "yes", "typed", "no"],
  open: [undefined],
  approved: ["yes", "typed"],
  refused: ["no"],
};
export const FILTERS = Object.keys(ANSWERS_SHOWN);

export class ReviewList {
  groups = [];
  items = [];
  total = 0;
  shown = "open";  // the filter in force: a group with nothing open is shown whole
  #places = [];  // where each decision was made, for undo to return to

  constructor(kind) {
    this.kind = kind;
    const kept = JSON.parse(sessionStorage.getItem(kind)) ?? {};
    this.place = {group: kept.group ?? null, q: "", show: "open", offset: 0};
    this.aside = new Map(kept.aside);  // key → group, of rows that an answer for a group passes over
  }

  get group() {
    return this.groups.find(({id}) => id === this.place.group);
  }

  // The next group that has something open, going round.
  get nextGroup() {
    const at = this.groups.indexOf(this.group);
    return [...this.groups.slice(at + 1), ...this.groups.slice(0, Math.max(at, 0))].find(group => group.open);
  }

  // Rows decided here stay on the page, but have left the server's filtered list.
  get nextOffset() {
    const stays = item => ANSWERS_SHOWN[this.shown].includes(item.decision?.answer);
    return this.place.offset + this.items.filter(stays).length;
  }

  get hasMore() {
    return this.place.offset + this.items.length < this.total;
  }

  async go(change) {
    const place = {...this.place, offset: 0, ...change};
    const groups = await this.#findGroups(place.q);
    let group = groups.find(({id}) => id === place.group);
    if (!group && !place.q) group = groups.find(({open}) => open) ?? groups[0];
    place.group = group?.id ?? null;
    const anyOpen = (group ? [group] : groups).some(({open}) => open);
    const shown = place.show === "open" && !anyOpen ? "all" : place.show;
    const {items, total} = await get(this.kind, {...place, show: shown, limit: A_PAGE});
    if (!items.length && place.offset) return this.go({...place, offset: 0});
    Object.assign(this, {place, groups, shown, items, total});
    this.#remember();
  }

  async countGroups() {
    this.groups = await this.#findGroups(this.place.q);
  }

  // What she must type herself comes last.
  async #findGroups(q) {
    const {groups} = await get(`${this.kind}/groups`, {q});
    return groups.sort((one, other) => other.fixable - one.fixable);
  }

  async findBooks(item) {
    Object.assign(item, await get(`${this.kind}/books`, {key: item.key}), {allBooks: true});
  }

  async decide(item, answer, text) {
    const {items} = await send("POST", `${this.kind}/decide`, {answer, keys: [item.key], text});
    this.#places.push(this.place);
    for (const fresh of items) {
      Object.assign(this.items.find(({key}) => key === fresh.key) ?? {}, fresh);
    }
    this.setAside(item, false);
  }

  async decideGroup(answer) {
    const {group, q} = this.place;
    const except = answer === "open" ? [] : [...this.aside.keys()];
    const {count} = await send("POST", `${this.kind}/decide`, {answer, group, q, except});
    if (count) this.#places.push(this.place);
    await this.go({});
    return count;
  }

  // How many open rows of this group and search are set aside.
  async asideHere() {
    const {group, q} = this.place;
    if (!this.aside.size) return 0;
    const {items, total} = await get(this.kind, {group, q, show: "open", limit: MOST_ASKED});
    const listed = items.filter(({key}) => this.aside.has(key)).length;
    if (total === items.length || q) return listed;
    return Math.max(listed, [...this.aside.values()].filter(its => its === group).length);
  }

  // Takes back the last answer, and turns to the page where it was given.
  async undo() {
    const undone = await send("POST", "undo");
    const [first] = undone.items;
    if (undone.kind !== this.kind || !first) {
      await this.go({});
      return undone;
    }
    const place = this.#places.pop();
    const here = () => this.items.find(({key}) => key === first.key);
    if (undone.count === 1 && here()) {
      Object.assign(here(), first);
      await this.countGroups();
      return undone;
    }
    if (place) await this.go(place);
    if (!place || !here()) await this.go({group: first.group, q: "", show: first.decision ? "all" : "open"});
    return undone;
  }

  setAside(item, aside) {
    if (aside) this.aside.set(item.key, item.group);
    else this.aside.delete(item.key);
    this.#remember();
  }

  #remember() {
    sessionStorage.setItem(this.kind, JSON.stringify({group: this.place.group, aside: [...this.aside]}));
  }
}
