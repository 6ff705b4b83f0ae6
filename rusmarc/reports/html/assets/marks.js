"use strict";
// Shows a field so that its fault can be seen. Text enters the page as text nodes only.

let scripts = [], scriptNames = {};
const IRBIS_FIELD = /^#\d+: /;  // its subfields begin with ^
const TAG = /^(#\d+:|\d{3}) /;  // with its blank, which is no fault
const UNSEEN = /(?! )[\p{C}\p{Z}]/u;
const EVERY_UNSEEN = new RegExp(`(${UNSEEN.source})`, "gu");
// In Russian a subfield's code stands before the quotation: $c «…».
const QUOTED = /“((?:[^“”]|“[^“”]*”)+)”|(?:(\$.) )?«((?:[^«»]|«[^«»]*»)+)»/gu;
const MOST_COMPARISONS = 250000;

function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

// To be called first: the letters of each script, and the word that labels it.
function defineScripts(letters, names) {
  scripts = Object.entries(letters).map(([name, set]) => [name, new RegExp(`[${set}]`)]);
  scriptNames = names;
}

function scriptOf(character) {
  return scripts.find(([, letters]) => letters.test(character))?.[0];
}

// The script of most of the letters; nothing on a tie.
function mainScript(text) {
  const [first, second] = scripts.map(([name]) => [...text].filter(c => scriptOf(c) === name).length);
  return first === second ? undefined : scripts[first > second ? 0 : 1][0];
}

// Where two lists differ: [from, to] in the first and [from, to] in the second, for each place.
function differences(a, b) {
  let start = 0, aEnd = a.length, bEnd = b.length;
  while (start < aEnd && start < bEnd && a[start] === b[start]) start++;
  while (aEnd > start && bEnd > start && a[aEnd - 1] === b[bEnd - 1]) aEnd--, bEnd--;
  if ((aEnd - start) * (bEnd - start) > MOST_COMPARISONS) return [[start, aEnd, start, bEnd]];
  // The weight of what the two tails share. Long pieces count for more, so words stay in step.
  const shared = Array.from({length: aEnd - start + 1}, () => new Uint32Array(bEnd - start + 1));
  const at = (i, j) => shared[i - start][j - start];
  for (let i = aEnd - 1; i >= start; i--) {
    for (let j = bEnd - 1; j >= start; j--) {
      shared[i - start][j - start] =
        a[i] === b[j] ? at(i + 1, j + 1) + a[i].length : Math.max(at(i + 1, j), at(i, j + 1));
    }
  }
  const found = [];
  for (let i = start, j = start; i < aEnd || j < bEnd;) {
    if (i < aEnd && j < bEnd && a[i] === b[j]) { i++; j++; continue; }
    let last = found[found.length - 1];
    if (!last || last[1] !== i || last[3] !== j) found.push(last = [i, i, j, j]);
    if (j === bEnd || (i < aEnd && at(i + 1, j) >= at(i, j + 1))) last[1] = ++i;
    else last[3] = ++j;
  }
  return found;
}

// A text, with the places that are to be marked in it.
class Marked {
  constructor(text) {
    this.text = text;
    this.delimiter = IRBIS_FIELD.test(text) ? "^" : "$";
    // A subfield's sign, or one that was typed as plain text.
    this.signs = new RegExp(`\\${this.delimiter}.|\\{dollar\\}.?`, "gu");
    this.tokens = text.match(new RegExp(String.raw`${this.signs.source}|[\p{L}\p{M}]+|\d+|[^]`, "gu")) ?? [];
    this.starts = [0];
    for (const token of this.tokens) this.starts.push(this.starts[this.starts.length - 1] + token.length);
    this.marked = new Set();
    this.gaps = new Set();  // where something is missing
    this.foreign = new Set();  // letters whose script is to be named
  }

  mark(from, to) {
    if (from === to) this.gaps.add(from);
    for (let at = from; at < to; at++) this.marked.add(at);
  }

  // The odd letters of a word in two scripts, and a marked initial in the wrong one.
  findForeign() {
    const main = mainScript(this.text.replace(this.signs, ""));
    this.tokens.forEach((token, n) => {
      if (!/^\p{L}/u.test(token)) return;
      const start = this.starts[n];
      const letters = token.split("");
      if (letters.some((_, at) => this.foreign.has(start + at))) return;
      const lone = letters.length === 1 && this.marked.has(start);
      const own = lone ? main : mainScript(token) ?? main ?? scriptOf(token[0]);
      letters.forEach((letter, at) => {
        if (own && (scriptOf(letter) ?? own) !== own) this.foreign.add(start + at);
      });
    });
  }

  // `name` is the element that shows a mark.
  nodes(name) {
    const line = element("code", "");
    let run = line, at = 0, sign = false;
    for (const character of this.text) {
      const marked = this.marked.has(at);
      if (this.gaps.has(at) && name === "mark") (run = line).append(element(name, ""));
      if (!marked) run = line;
      else if (run === line) line.append(run = element(name, ""));
      run.append(this.node(character, at, sign || character === this.delimiter));
      sign = character === this.delimiter;
      at += character.length;
    }
    if (this.gaps.has(at) && name === "mark") line.append(element(name, ""));
    line.normalize();
    return line;
  }

  node(character, at, sign) {
    const {text, delimiter} = this;
    // A letter typed as two characters looks just like the one that should replace it.
    const accent = this.marked.has(at) && /\p{M}/u.test(character);
    if (accent || UNSEEN.test(character)) return unseen(character);
    const script = scriptOf(character);
    if (this.foreign.has(at) || (sign && script === "Cyrillic")) {
      const letter = element("span", "foreign", character);
      // A run of such letters is named once, at its end.
      if (this.foreign.has(at + 1)) letter.className = "foreign-run";
      else letter.dataset.script = scriptNames[script];
      return letter;
    }
    if (character === " " && !TAG.exec(text)?.[0][at]) {
      const edge = at === text.length - 1 || text[at - 2] === delimiter || text[at + 1] === delimiter;
      const alone = !this.marked.has(at - 1) || !this.marked.has(at + 1);
      const stray = edge || text[at - 1] === " " || text[at + 1] === " ";
      if (stray || (this.marked.has(at) && alone)) return element("span", "blank", " ");
    }
    return sign ? element("span", "sign", character) : character;
  }
}

function unseen(character) {
  const code = character.codePointAt(0).toString(16).toUpperCase().padStart(4, "0");
  return element("span", "unseen", `U+${code}`);
}

// Any text from a record, with its invisible characters named.
function visible(text) {
  const parts = text.split(EVERY_UNSEEN);
  return parts.map((part, n) => (n % 2 ? unseen(part) : part));
}

function markDifferences(before, after) {
  for (const [i, iEnd, j, jEnd] of differences(before.tokens, after.tokens)) {
    const [from, to] = [before.starts[i], before.starts[iEnd]];
    const [newFrom, newTo] = [after.starts[j], after.starts[jEnd]];
    const [old, fresh] = [before.text.slice(from, to), after.text.slice(newFrom, newTo)];
    if (old.replace(EVERY_UNSEEN, "") === fresh) {
      for (const {index} of old.matchAll(EVERY_UNSEEN)) before.mark(from + index, from + index + 1);
      continue;
    }
    if (old.length !== fresh.length || /[\d$^]/.test(old + fresh)) {
      before.mark(from, to);
      after.mark(newFrom, newTo);
      continue;
    }
    // Letter for letter, as when the case or the script changes.
    for (let at = 0; at < old.length; at++) {
      if (old[at] === fresh[at]) continue;
      before.mark(from + at, from + at + 1);
      after.mark(newFrom + at, newFrom + at + 1);
      const [was, now] = [scriptOf(old[at]), scriptOf(fresh[at])];
      if (was && now && was !== now) before.foreign.add(from + at);
    }
  }
}

function markQuoted(field, message) {
  const quotes = [...message.matchAll(QUOTED)].map(match => match[1] ?? (match[2] ?? "") + match[3]);
  const mark = quote => {
    const at = placeOf(quote, field.text);
    if (at > 0) field.mark(at, at + quote.length);
  };
  quotes.forEach(mark);
  // A name may be quoted without its subfield signs.
  if (!field.marked.size) quotes[0]?.split(/[\s,]+/).filter(word => word.length > 1).forEach(mark);
}

// Where the quotation stands whole in the field, else where it first occurs past the tag.
function placeOf(quote, text) {
  const letter = /[\p{L}\d]/u;
  const first = text.indexOf(quote, 4);
  for (let at = first; at >= 0; at = text.indexOf(quote, at + 1)) {
    const opens = quote[0] === "$" || text[at - 2] === "$" || !letter.test(text[at - 1]);
    if (opens && text[at - 1] !== "$" && !letter.test(text[at + quote.length] ?? "")) return at;
  }
  return first;
}

// A name field that is proposed for a title statement is added beside it.
function addsField({field, fixed}) {
  return Boolean(fixed) && /^#?200/.test(field) && !/^#?200/.test(fixed);
}

// The field and the proposed one, if there is one, as elements.
function markedFields({field, fixed, message}) {
  const before = new Marked(field), after = new Marked(fixed ?? "");
  if (addsField({field, fixed})) {
    markQuoted(before, message);
    after.mark(0, fixed.length);
  } else if (fixed) markDifferences(before, after);
  else if (fixed === "") before.mark(0, field.length);
  else markQuoted(before, message);
  before.findForeign();
  return [before.nodes("mark"), fixed ? after.nodes("ins") : null];
}

