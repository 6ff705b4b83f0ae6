// Talks to the server, keeps its latest state, and notices when it is out of reach.

const TOKEN = new URLSearchParams(location.search).get("token");
const AUTHORIZATION = `Bearer ${TOKEN}`;
const WHILE_WORKING = 300, WHILE_IDLE = 2000;  // milliseconds between looks at the state

export let state = null;
export let connection = "good";  // or "lost", or "stale" when the token is no longer taken

// The server understood, and says in plain words why it will not.
export class Refusal extends Error {}
export class Unreachable extends Error {}

let onChange = () => {}, timer;
let changes = 0;  // counts the starts and ends of calls, so that an overtaken look is dropped

export const link = path => `/desk/${path}?${new URLSearchParams({token: TOKEN})}`;

export function watch(listener) {
  onChange = listener;
  look();
}

export async function get(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value);
  return request("GET", `${path}?${new URLSearchParams(given)}`);
}

export async function send(method, path, body) {
  changes++;
  return taken(await request(method, path, body));
}

// Only XMLHttpRequest tells how much has been sent. A stopped upload gives null.
export function upload(file, onFraction, signal) {
  changes++;
  return new Promise(done => {
    const call = new XMLHttpRequest();
    call.open("POST", `/desk/files?${new URLSearchParams({name: file.name})}`);
    call.setRequestHeader("Authorization", AUTHORIZATION);
    call.responseType = "json";
    call.upload.onprogress = event => onFraction(event.loaded / (event.total || 1));
    call.onloadend = () => done(call);
    signal.onabort = () => call.abort();
    call.send(file);
  }).then(call => {
    if (signal.aborted) return null;
    // A file that the browser cannot read fails just as a lost connection does.
    if (!call.status) throw new Unreachable();
    return taken(checked(call.status, call.response));
  });
}

async function request(method, path, body) {
  const headers = {Authorization: AUTHORIZATION, "Content-Type": "application/json"};
  const reply = await fetch(`/desk/${path}`, {method, headers, body: JSON.stringify(body)})
    .catch(() => null);
  return checked(reply?.status, await reply?.json().catch(() => null));
}

function checked(status, reply) {
  const now = !status ? "lost" : status === 401 ? "stale" : "good";
  if (now !== connection) {
    connection = now;
    onChange();
  }
  if (now !== "good") throw new Unreachable();
  if (status >= 400 || !reply) throw new Refusal(reply?.error ?? `HTTP ${status}`);
  return reply;
}

function taken(reply) {
  changes++;
  const fresh = reply.settings ? reply : reply.state;
  if (fresh) keep(fresh);
  return reply;
}

function keep(fresh) {
  state = fresh;
  lookLater();
  onChange();
}

function lookLater() {
  clearTimeout(timer);
  timer = setTimeout(look, state?.work ? WHILE_WORKING : WHILE_IDLE);
}

async function look() {
  const before = changes;
  const fresh = await request("GET", "state").catch(() => null);
  if (fresh && before === changes) keep(fresh);
  else lookLater();
}
