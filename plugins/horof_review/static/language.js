// The interface is written in English, and looked up in Bangla.
import BANGLA from "./bangla.js";

const TRANSLATED = ["title", "aria-label", "alt", "placeholder"];

export const language = localStorage.language ?? (navigator.language.startsWith("bn") ? "bn" : "en");
export const numeral = (number) => number.toLocaleString(language === "bn" ? "bn-u-nu-beng" : "en", { useGrouping: false });

/** Each {name} takes its value. A message from the server stays as it is, unless it is listed. */
export function t(text, values = {}) {
  const pattern = language === "bn" && Object.hasOwn(BANGLA, text) ? BANGLA[text] : text;
  const shown = (value) => (typeof value === "number" ? numeral(value) : value);
  return pattern.replace(/\{(\w+)\}/g, (place, name) => shown(values[name] ?? place));
}

/** A page's warning, which is worded for the command line. */
export function warning(text) {
  const [count] = text.match(/\d+/) ?? [];
  const [, name] = text.match(/-r (\S+)$/) ?? [];
  if (text.endsWith("-f overlay shows where")) return t("Left out, and outlined on the scan: {count}.", { count: Number(count) });
  if (name) return t("It may read better with {name}.", { name });
  return text.startsWith("little of it reads") ? t("It may be handwritten, in another script, or too poor a copy.") : t(text);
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
