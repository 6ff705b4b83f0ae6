// The strip under the header that says what went wrong.

import {button, byId, el, fill} from "./dom.js";
import {connection, Unreachable} from "./server.js";
import {say} from "./words.js";

let messages = [], shown = "";

export function complain(message) {
  if (!messages.includes(message)) messages.push(message);
  showTrouble();
}

export function forgetTrouble() {
  messages = [];
  showTrouble();
}

export function explain(error) {
  return error instanceof Unreachable ? say("not_done") : error.message;
}

// An event handler that runs `action`, and shows why if it fails.
export function attempt(action) {
  return async (...given) => {
    forgetTrouble();
    try {
      await action(...given);
    } catch (error) {
      complain(explain(error));
    }
  };
}

export function showTrouble() {
  const cut = connection !== "good";
  const now = JSON.stringify([connection, messages]);
  if (now === shown) return;  // or a screen reader would say it again
  shown = now;
  fill(byId("trouble"), (cut || messages.length > 0) && [
    el("div", cut && el("p", el("b", say(connection)), " ", say(`${connection}_advice`)),
      messages.map(message => el("p", message))),
    !cut && button("dismiss", say("dismiss"), forgetTrouble),
  ]);
}
