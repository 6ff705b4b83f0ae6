// Says the page's own words in the chosen language.

import en from "./words-en.js";
import ru from "./words-ru.js";

const WORDS = {en, ru};
const FORMS = {en: ["one", "other"], ru: ["one", "few", "many"]};
const UNITS = ["kilobytes", "megabytes", "gigabytes"];

const language = () => document.documentElement.lang;

export const number = value => value.toLocaleString(language());

// `{n}` gives a value, and `{n|поле|поля|полей}` the form that goes with that number.
export function say(key, values = {}) {
  return WORDS[language()][key].replace(/\{(\w+)(?:\|([^}]*))?\}/g, (_, name, forms) => {
    const value = values[name];
    if (!forms) return typeof value === "number" ? number(value) : value;
    const form = FORMS[language()].indexOf(new Intl.PluralRules(language()).select(value));
    return forms.split("|").at(form);
  });
}

export function size(bytes) {
  const unit = UNITS.findLastIndex((_, at) => !at || bytes >= 1024 ** (at + 1));
  return say(UNITS[unit], {n: Math.max(1, Math.round(bytes / 1024 ** (unit + 1) * 10) / 10)});
}
