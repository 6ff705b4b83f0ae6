// Builds elements. A string always becomes a text node, so a record's text stays text.

export const byId = id => document.getElementById(id);

const present = children => children.flat(Infinity).filter(child => child || child === 0);

// el("p.faint", {title: "…", onclick}, children…). The attributes may be left out.
export function el(name, ...rest) {
  const [tag, ...classes] = name.split(".");
  const made = document.createElement(tag);
  if (classes.length) made.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") made[key] = value;
    else if (key.startsWith("aria-") && value === true) made.setAttribute(key, "true");
    else if (value !== false && value != null) made.setAttribute(key, value === true ? "" : value);
  }
  made.append(...present(rest));
  return made;
}

// Replaces what an element holds. The focus goes to the new element with the same id.
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  parent.replaceChildren(...present(children));
  if (focused) byId(focused)?.focus({preventScroll: true});
}

export function button(id, label, onclick, attributes = {}) {
  return el("button", {id, type: "button", onclick, ...attributes}, label);
}

export function select(id, options, chosen, onchange) {
  const option = ([value, label]) => el("option", {value, selected: value === chosen}, label);
  return el("select", {id, onchange: event => onchange(event.target.value)}, options.map(option));
}

// A bar of coloured parts, from {class: size}.
export function bar(sizes) {
  const parts = Object.entries(sizes).filter(([, size]) => size).map(([tone, size]) => {
    const part = el(`i.${tone}`);
    part.style.flex = `${size} 0 2px`;
    return part;
  });
  return el("span.bar", {"aria-hidden": true}, parts);
}

// Calls `action` when typing in `input` pauses.
export function whileTyping(input, action) {
  let timer;
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(action, 150);
  });
}
