// One page of proposals or of name variants, and the decisions on it. Nothing here draws.

import {get, send, state} from "./server.js";

export const A_PAGE = 30;

const ANSWERS_SHOWN = {
  all: [undefined, "yes", "typed", "no"],
  open: [undefined],
  approved: ["yes", "typed"],
  refused: ["no"],
};
export const FILTERS = Object.keys(ANSWERS_SHOWN);

// The steps that were taken on this page, each with its place, for undo to return to.
const places = new Map();

export const isOwnStep = ({id}) => places.has(id);

export class ReviewList {
  groups = [];
  items = [];
  total = 0;
  shown = "open";  // the filter in force: a group with nothing open is shown whole
  #setAside = [];  // for undo: each row set aside or taken back, and the step that it followed

  constructor(kind) {
    this.kind = kind;
    this.place = {group: sessionStorage.getItem(`group-${kind}`), q: "", show: "open", offset: 0};
  }

  // The keys of rows that an answer for a group passes over: in every tab, and tomorrow too.
  get aside() {
    return new Set(JSON.parse(localStorage.getItem(`aside-${this.kind}`)));
  }

  // Whether her last action was to set a row aside, or to take one back.
  get lastWasAside() {
    return this.#setAside.length > 0 && this.#setAside.at(-1).after === state.undo?.id;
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
    sessionStorage.setItem(`group-${this.kind}`, place.group);
  }

  // Reads the rows again where they stand, and gives the places of those that have changed.
  async refresh() {
    const {items} = await send("POST", `${this.kind}/rows`, {keys: this.items.map(({key}) => key)});
    await this.countGroups();
    const changed = [...items.keys()].filter(at => items[at].stamp !== this.items[at].stamp);
    for (const at of changed) Object.assign(this.items[at], items[at]);
    return changed;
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
    const {step, items} = await send("POST", `${this.kind}/decide`, {answer, keys: [item.key], stamp: item.stamp, text});
    places.set(step, this.place);
    for (const fresh of items) {
      Object.assign(this.items.find(({key}) => key === fresh.key) ?? {}, fresh);
    }
    this.#mark(item.key, false);
  }

  // What an answer to the group would touch. `decideGroup` gives it to just those rows, or to none.
  async askGroup(answer) {
    const {group, q} = this.place;
    const asked = {answer, group, q, except: answer === "open" ? [] : [...this.aside]};
    return {...asked, ...await send("POST", `${this.kind}/count`, asked)};
  }

  async decideGroup(asked) {
    const {step, count} = await send("POST", `${this.kind}/decide`, asked);
    places.set(step, this.place);
    await this.go({});
    return count;
  }

  // Takes back the last answer, and turns to the page where it was given.
  async undo(step) {
    const undone = await send("POST", "undo", {step});
    const [first] = undone.items;
    if (undone.kind !== this.kind || !first) {
      await this.go({});
      return undone;
    }
    const place = places.get(step);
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

  toggleAside(item) {
    const aside = !this.aside.has(item.key);
    this.#mark(item.key, aside);
    this.#setAside.push({item, aside, place: this.place, after: state.undo?.id});
    return aside;
  }

  async undoAside() {
    const {item, aside, place} = this.#setAside.pop();
    this.#mark(item.key, !aside);
    if (!this.items.includes(item)) await this.go(place);
    return {kind: this.kind, count: 1, items: [item]};
  }

  #mark(key, aside) {
    const keys = this.aside;
    if (aside) keys.add(key);
    else if (!keys.delete(key)) return;
    localStorage.setItem(`aside-${this.kind}`, JSON.stringify([...keys]));
  }
}
