// The list of groups beside the rows, and the head of the chosen one.

import {button, el} from "./dom.js";
import {tallyBar, tallyWords} from "./tally.js";
import {say} from "./words.js";

// A title is "the fault → what the fix does".
function titled(title) {
  const [fault, effect] = title.split(" → ");
  return [el("span.fault", fault), effect && el("span.effect", ` → ${effect}`)];
}

export function groupList(list, choose) {
  const entry = (id, content) => {
    const current = id === list.place.group;
    return el("li", button(`group-${id}`, content, () => choose(id), {"aria-current": current, tabindex: current ? 0 : -1}));
  };
  return [
    list.place.q && entry(null, el("span.fault", say("all_found"))),
    list.groups.map(group => entry(group.id,
      [el("span", titled(group.title)), el("span.left", {"data-done": !group.open}, tallyBar(group), tallyWords(group))])),
  ];
}

// act(name) makes a button's handler.
export function groupHead(list, act) {
  const {group, place} = list;
  if (!group) return el("h1", say("found", {n: list.total}));
  const whole = (id, key, action, attributes) => button(id, say(key), act(action), attributes);
  return [
    el("h1", titled(group.title)),
    list.kind === "variants" && el("p.faint", say("variants_about")),
    el("div.buttons",
      group.open > 0 && [
        group.fixable && whole("yes-to-group", place.q ? "approve_found" : "approve_rest", "yesToGroup", {class: "primary"}),
        whole("no-to-group", group.fixable ? "refuse_rest" : "leave_rest", "noToGroup"),
      ],
      !group.open && [el("b.sound", say("group_done")), onward(list, act)],
      group.open < group.total && whole("open-group", "withdraw_group", "openGroup", {class: "link"}),
      group.about && whole("about", "about_rule", "about", {class: "link"})),
  ];
}

export function onward(list, act) {
  if (list.nextGroup) return button("onward", say("next_group"), act("nextOpenGroup"), {class: "primary"});
  if (list.place.q) return null;
  const next = list.kind === "proposals" ? "variants" : "result";
  return el("a.button.primary", {id: "onward", href: `#${next}`}, say(`to_${next}`));
}
