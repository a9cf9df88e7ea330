// The interface is written in English, and looked up in Bangla.
import BANGLA from "./bangla.js";
import MESSAGES from "./messages.js";

const TRANSLATED = ["title", "aria-label", "alt", "placeholder"];

export const language = localStorage.language ?? (navigator.language.startsWith("bn") ? "bn" : "en");
export const numeral = new Intl.NumberFormat(language === "bn" ? "bn-u-nu-beng" : "en", { useGrouping: false }).format;

/** Each {name} takes its value. */
export function t(text, values = {}) {
  const pattern = language === "bn" && Object.hasOwn(BANGLA, text) ? BANGLA[text] : text;
  const shown = (value) => (typeof value === "number" ? numeral(value) : value);
  return pattern.replace(/\{(\w+)\}/g, (place, name) => shown(values[name] ?? place));
}

/** A number in the digits of any script, or NaN. Each script's ten digits follow one another. */
export function parsed(text) {
  const isDigit = (point) => /\p{Nd}/u.test(String.fromCodePoint(point));
  const value = (point) => (isDigit(point - 1) ? (value(point - 1) + 1) % 10 : 0);
  return Number(text.trim().replace(/\p{Nd}/gu, (digit) => value(digit.codePointAt(0))) || NaN);
}

// The longest wording is tried first, since "{name}: {cause}" fits nearly all.
const PATTERNS = Object.entries(MESSAGES)
  .sort(([one], [other]) => other.replace(/\{\w+\}/g, "").length - one.replace(/\{\w+\}/g, "").length)
  .map(([english, bangla]) => {
    const source = english.replace(/[.*+?^$()|[\]\\]/g, "\\$&").replace(/\{(\w+)\}/g, (_, name) => `(?<${name}>${name === "name" ? "(?:(?!: ).)+?" : ".+"})`);
    return [new RegExp(`^${source}$`, "s"), bangla];
  });

/** What the server says, in the interface's language. A {cause} is a message within it. */
export function message(text) {
  const [pattern, bangla] = (language === "bn" && PATTERNS.find(([each]) => each.test(text))) || [];
  const { groups } = pattern?.exec(text) ?? {};
  const shown = (name) => (name === "cause" ? message(groups[name]) : name === "name" ? groups[name] : groups[name].replace(/\d/g, (digit) => numeral(Number(digit))));
  return bangla?.replace(/\{(\w+)\}/g, (_, name) => shown(name)) ?? text;
}

/** A page's warning, which is worded for the command line. */
export function warning(text) {
  const [count] = text.match(/\d+/) ?? [];
  const [, name] = text.match(/-r (\S+)$/) ?? [];
  if (text.endsWith("-f overlay shows where")) return t("Left out, and outlined on the scan: {count}.", { count: Number(count) });
  if (text.endsWith("keep the picture")) return t("Words that read doubtfully, and keep their picture: {count}.", { count: Number(count) });
  if (text.startsWith("read with ") && language === "bn") return t("Read with {name}, which is not for every use. See its terms.", { name: text.match(/^read with ([^,]+)/)[1] });
  if (name) return t("It may read better with {name}.", { name });
  return text.startsWith("little of it reads") ? t("It may be handwritten, in another script, or too poor a copy.") : message(text);
}

export function switchLanguage() {
  localStorage.language = language === "bn" ? "en" : "bn";
  location.reload();
}

document.documentElement.lang = language;
for (const element of document.querySelectorAll("body *:not([translate=no], [translate=no] *)")) {
  for (const name of TRANSLATED) if (element.hasAttribute(name)) element.setAttribute(name, t(element.getAttribute(name)));
  for (const node of element.childNodes) if (node instanceof Text) node.data = node.data.replace(/\S(.*\S)?/, (text) => t(text));
}
