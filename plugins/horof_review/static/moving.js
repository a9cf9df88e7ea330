// Going from one document, page, line or word to another.
import { ask, pause, query, say } from "./common.js";
import { t } from "./language.js";
import { allSaved } from "./saving.js";
import { book, bookPath, positionOf, selectedLine, state, tell } from "./state.js";

let visit = 0;
let [latestList, shownList] = [0, 0];

export async function refresh() {
  const own = ++latestList;
  const documents = await ask("/documents");
  if (own < shownList) return;
  [shownList, state.documents] = [own, documents];
  tell("documents");
}

/** Null if the person has gone elsewhere meanwhile. */
export async function whenRead(path) {
  for (const thisVisit = visit; thisVisit === visit; await pause(250)) {
    const answer = await ask(path);
    if (!answer.waiting) return thisVisit === visit ? answer : null;
    say(t("Reading…"), { seconds: 0.5 });
  }
  return null;
}

export function showPage(page) {
  Object.assign(state, { page, block: -1, line: -1, word: -1 });
  tell("page");
  tell("selection");
}

/** With no key, nothing is shown. Gives whether the page is in view. */
export async function open(key, number = 1, line = -1) {
  const thisVisit = ++visit;
  Object.assign(state, { key, number });
  showPage(null);
  await allSaved();
  const [page] = await Promise.all([key && thisVisit === visit && whenRead(`${bookPath()}/pages/${number}`), refresh()]);
  if (!page || thisVisit !== visit) return false;
  showPage(page);
  if (line >= 0) select(Math.min(line, page.lines.length - 1));
  return true;
}

export const reopen = (line = state.line) => open(state.key, state.number, line);

export function openWhereLeft(key) {
  return open(key, ...state.documents.find((each) => each.key === key).place);
}

/** Gives whether there is such a page. */
export async function turn(step, line = -1) {
  const number = book()?.order[positionOf(state.number) - 1 + step];
  return Boolean(number) && open(state.key, number, line);
}

export function select(line, word = -1) {
  if (!state.page?.lines[line]) return;
  if (line !== state.line) {
    Object.assign(state, { line, word: -1, block: state.page.blocks.findIndex(({ lines }) => lines.includes(line)) });
    tell("selection");
  }
  state.word = word;
  tell("word");
}

/** A picture or an empty cell. */
export function selectBlock(block) {
  Object.assign(state, { block, line: -1, word: -1 });
  tell("selection");
}

/** To the next or the last line, picture or empty cell. */
export function step(by) {
  const stops = state.page?.blocks.flatMap(({ lines }, block) => (lines.length ? lines : [-1]).map((line) => ({ block, line }))) ?? [];
  const here = stops.findIndex(({ block, line }) => block === state.block && line === state.line);
  const stop = stops[here < 0 ? 0 : here + by];
  if (stop) stop.line < 0 ? selectBlock(stop.block) : select(stop.line);
}

/** On this page, after the selection. Gives whether there is one. */
function selectDoubtful() {
  const later = selectedLine()?.marks.find((word) => word > state.word);
  const line = later === undefined ? state.page.lines.findIndex(({ marks }, index) => index > state.line && marks.length) : state.line;
  if (line >= 0) select(line, later ?? state.page.lines[line].marks[0]);
  return line >= 0;
}

/** It goes round the end of the document. */
export async function nextDoubtful() {
  if (!state.page || selectDoubtful()) return;
  const thisVisit = visit;
  await allSaved();
  const { page, unread } = await ask(`${bookPath()}/doubts${query({ after: state.number })}`);
  if (thisVisit !== visit) return;
  if (!page) return say(unread ? t("No doubtful words in the pages that have been read so far.") : t("No more doubtful words."));
  if (await open(state.key, page)) selectDoubtful();
}
