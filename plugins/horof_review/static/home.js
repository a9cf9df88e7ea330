// The first view: each document's progress, and its Word file.
import { $, make } from "./common.js";
import { download } from "./exporting.js";
import { message, t } from "./language.js";
import { openWhereLeft } from "./moving.js";
import { on, state } from "./state.js";
import { showView } from "./views.js";

const cards = new Map();
const awaited = new Set(); // the documents whose Word files are saved as soon as they are read

export function saveWhenRead(keys) {
  for (const key of keys) awaited.add(key);
  showCards();
}

function cardFor(key) {
  const [name, status] = [make("strong"), make("small", { role: "status" })];
  const [bar, notes] = [make("progress"), make("ul")];
  const word = make("button", { className: "primary", onclick: () => save(key) }, t("Save the Word file"));
  const proofread = make("button", { onclick: () => (showView("pages"), openWhereLeft(key)) }, t("Proofread"));
  const element = make("li", {}, make("div", {}, name, status), make("span", { className: "group" }, word, proofread), bar, notes);
  $("#converting").prepend(element);
  return { element, name, status, bar, notes, word, first: null, outcome: "" };
}

async function save(key) {
  const card = cards.get(key);
  const show = (outcome, notes = []) => {
    card.outcome = outcome;
    card.notes.replaceChildren(...notes.map((text) => make("li", {}, text)));
    showCards();
  };
  show(t("Making the Word file…"));
  await download(key, "docx").then(
    (warnings) => show(t("The Word file is among your downloads."), warnings.map(message)),
    (error) => show("", [error.message]),
  );
}

/** By the pace since the first page that was seen to be read. */
function timeLeft(card, { read, pages }) {
  if (read && read !== card.read) Object.assign(card, { read, last: Date.now(), first: card.first ?? { read, time: Date.now() } });
  if (!card.first || read === card.first.read) return "";
  const seconds = ((pages - read) * (card.last - card.first.time)) / (read - card.first.read) / 1000;
  if (seconds > 90) return t("About {minutes} minutes left.", { minutes: Math.round(seconds / 60) });
  return t("About {seconds} seconds left.", { seconds: 5 * Math.ceil(seconds / 5) });
}

function showCards() {
  for (const [key, { element }] of cards) {
    if (!state.documents.some((each) => each.key === key)) element.remove(), cards.delete(key);
  }
  for (const each of state.documents) {
    const { key, read, pages, problem } = each;
    if (!cards.has(key)) cards.set(key, cardFor(key));
    const card = cards.get(key);
    const progress = `${t("Read {read} of {pages}", { read, pages })}${read < pages ? ` · ${timeLeft(card, each)}` : ""}`;
    card.name.textContent = each.name;
    card.status.textContent = problem ? message(problem) : (read === pages && card.outcome) || progress.replace(/ · $/, "");
    card.word.disabled = read < pages;
    Object.assign(card.bar, { max: pages, value: read, hidden: read === pages });
    if (read === pages && awaited.delete(key)) save(key);
  }
}

$("#choose").onclick = () => $("#files").click();
on("documents", showCards);
