// Keeping up with other windows, and choosing between their corrections and this one's.
import { $, ask, make } from "./common.js";
import { field } from "./editor.js";
import { t } from "./language.js";
import { open, refresh, select, showPage } from "./moving.js";
import { allSaved, editsMade } from "./saving.js";
import { book, bookPath, on, positionOf, selectedLine, state } from "./state.js";
import { inTurn } from "./structure.js";
import { composing, isHolding } from "./typing.js";

let isBehind = false;

const contentOf = ({ stamp, done, turns, lines }) =>
  JSON.stringify([stamp, done, turns, lines.map(({ correction, marks, confirmed }) => [correction, marks, confirmed])]);

function nearest(lines, { polygon: [[x, y]] }) {
  const distances = lines.map(({ polygon: [[left, top]] }) => Math.hypot(left - x, top - y));
  return distances.indexOf(Math.min(...distances));
}

/** The selection, the cursor and the focus stay where they are. */
function showInPlace(fresh) {
  const [line, { word }, focused] = [selectedLine(), state, document.activeElement];
  const { value, selectionStart, selectionEnd } = field;
  const index = fresh.stamp === state.page.stamp ? state.line : line && nearest(fresh.lines, line);
  showPage(fresh);
  select(index, word);
  if (field.value === value) field.setSelectionRange(selectionStart, selectionEnd);
  focused.focus();
}

/** Shows the page as the server has it, but never rewrites a line that is being typed. */
export async function catchUp() {
  const { page } = state;
  const edits = editsMade();
  isBehind = false;
  await allSaved();
  await refresh();
  if (!page || !book() || state.page !== page) return;
  const fresh = await ask(`${bookPath()}/pages/${state.number}`);
  if (state.page !== page) return;
  if (fresh.waiting || composing() || isHolding() || selectedLine()?.clashes) isBehind = true;
  else if (edits !== editsMade()) return catchUp();
  else if (contentOf(fresh) !== contentOf(page)) showInPlace(fresh);
}

function entry({ name, page, text, now }) {
  const { key } = state;
  const choose = (method) => () =>
    inTurn(async () => {
      await ask(`/documents/${key}/conflicts/${name}`, method, { was: now });
      if (selectedLine()) selectedLine().clashes = false;
      $("#saved").textContent = t("Saved");
      await catchUp();
    });
  const version = (words, method) =>
    make("p", { className: "group" }, make("button", { onclick: choose(method) }, t("Keep this")), make("span", {}, words || t("(no text)")));
  const place = make("button", { onclick: () => open(key, page) }, t("Page {number}", { number: positionOf(page) }));
  return make("li", {},
    make("p", { className: "group" }, place, t("This line was corrected in two windows. The page has the first version.")),
    version(now, "DELETE"),
    version(text, "POST"));
}

let listed = "";
let latest = 0;
async function showConflicts() {
  const own = ++latest;
  const conflicts = book()?.conflicts ? await ask(`${bookPath()}/conflicts`) : [];
  if (own === latest && listed !== (listed = JSON.stringify(conflicts))) $("#conflicts").replaceChildren(...conflicts.map(entry));
}

const catchUpIfBehind = () => isBehind && catchUp();
field.addEventListener("compositionend", catchUpIfBehind);
addEventListener("focus", () => catchUp().catch(() => {}));
on("outdated", catchUp);
on("selection", catchUpIfBehind);
on("documents", showConflicts);

// A restarted server has a new secret. Its first tab passes that on, so that older ones can save.
const tabs = new BroadcastChannel("address");
tabs.onmessage = ({ data }) => history.replaceState(null, "", data + location.hash);
tabs.postMessage(location.pathname);
