// A window over the page. Enter submits it and Esc closes it.

import {button, el} from "./dom.js";
import {explain} from "./trouble.js";
import {say} from "./words.js";

// `submit` is {label, action}; if the action fails, the window stays and says why.
export function openDialog(title, content, submit) {
  const failure = el("p.failure", {role: "alert"});
  const close = () => dialog.close();
  let sending = false;
  const onsubmit = async event => {
    event.preventDefault();
    if (!submit || sending) return;
    sending = true;
    try {
      await submit.action();
      close();
    } catch (error) {
      failure.textContent = explain(error);
    }
    sending = false;
  };
  const buttons = el("div.buttons",
    submit && el("button.primary", {id: "submit"}, submit.label),
    button("close", say(submit ? "cancel" : "close"), close));
  const form = el("form", {onsubmit, oninput: () => { failure.textContent = ""; }},
    el("h2", {id: "dialog-title"}, title), content, failure, buttons);
  const dialog = el("dialog", {"aria-labelledby": "dialog-title"}, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise(closed => dialog.addEventListener("close", () => closed(dialog.remove())));
}

export async function confirmed(title, text, label) {
  let agreed = false;
  await openDialog(title, el("p", text), {label, action: () => { agreed = true; }});
  return agreed;
}
