// Changing lines, blocks and tables; undoing and redoing.
import { $, agreed, ask, keepsFocus, query, say } from "./common.js";
import { field, selectedTokens, wordsBeforeCursor } from "./editor.js";
import { message, t } from "./language.js";
import { open, refresh, select, selectBlock, showPage } from "./moving.js";
import { allSaved } from "./saving.js";
import { book, bookPath, on, pagePath, shownTexts, state, tell } from "./state.js";
import { holding, keepingKeys } from "./typing.js";

let busy = Promise.resolve();

/** One change at a time, each on what the last has left. If it `locks`, nothing can be typed meanwhile. */
export function inTurn(work, { locks = true } = {}) {
  const done = busy.then(async () => {
    field.readOnly = locks;
    await allSaved();
    try {
      await work();
    } catch (error) {
      if (error.status === 409) tell("outdated");
      throw error;
    } finally {
      field.readOnly = false;
    }
    await refresh();
  });
  return (busy = done.catch((error) => say(error.message, { problem: true })));
}

/** The page as the server has it afterwards, or null if another is in view by then. */
export async function changePage(rest, body) {
  const { key, number, page } = state;
  const answer = page && (await ask(pagePath(rest), "POST", body));
  if (!answer || !state.page || state.key !== key || state.number !== number) return null;
  showPage(answer);
  return answer;
}

export function act(action) {
  return inTurn(async () => {
    const block = state.page?.blocks[state.block];
    if (!block) return say(message("select a line first"));
    const [tokens, { selectionStart, selectionEnd }] = [$(`#looks [data-action=${action}]`) && selectedTokens(), field];
    const at = [state.block, Math.max(block.lines.indexOf(state.line), 0), tokens?.[0]?.place ?? wordsBeforeCursor()];
    const page = await changePage("/structure", { action, at, words: tokens?.length ?? 1, texts: shownTexts() });
    if (!page?.at) return;
    const line = page.blocks[page.at[0]].lines[page.at[1]];
    line === undefined ? selectBlock(page.at[0]) : select(line);
    if (tokens) field.setSelectionRange(selectionStart, selectionEnd);
  });
}

let also = []; // the other window whose changes may be undone here

/** Null if the step is another window's, and the person leaves it. */
async function travelled(direction) {
  try {
    return await ask(`${bookPath()}/${direction}${query(also)}`, "POST");
  } catch (error) {
    if (error.status !== 428) throw error;
    if (!(await agreed($("#undoing")))) return null;
    also = [["also", error.window]];
    return travelled(direction);
  }
}

/** The page on which a step was made comes into view, unless it is this one. */
async function showStep({ pages, line }) {
  const { key } = state;
  await refresh();
  const isHere = !pages.length || pages.includes(state.number);
  const number = isHere ? state.number : pages[0];
  if (!book().order.includes(number)) return;
  const page = await ask(`${bookPath()}/pages/${number}`);
  if (key !== state.key) return;
  if (page.waiting) return open(key, number);
  await keepingKeys(() => {
    const wanted = isHere && pages.length !== 1 ? state.line : line;
    state.number = number;
    showPage(page);
    select(Math.min(wanted, page.lines.length - 1));
  });
}

export function travel(direction) {
  const work = async () => {
    const { key } = state;
    const step = await travelled(direction);
    if (!step || key !== state.key) return;
    await showStep(step);
    say(direction === "undo" ? t("Undone.") : t("Redone."));
  };
  return holding(() => inTurn(work, { locks: false }));
}

export function roleOf(index) {
  const { role, level } = state.page.blocks[index];
  return role === "heading" ? `heading-${Math.min(Math.max(level, 1), 4)}` : role;
}

function showWhatApplies() {
  const block = state.page?.blocks[state.block];
  const isText = Boolean(block?.lines.length && !block.cell);
  const applies = { block, line: state.line >= 0, text: isText, cell: block?.cell };
  for (const control of document.querySelectorAll("[data-needs]")) control.disabled = !applies[control.dataset.needs];
  $("#role").value = block ? roleOf(state.block) : "paragraph";
}

for (const button of document.querySelectorAll("[data-action]")) button.onclick = () => act(button.dataset.action);
$("#role").onchange = ({ target }) => act(target.value);
$("#undo").onclick = () => travel("undo");
$("#redo").onclick = () => travel("redo");
keepsFocus($("#undo"), $("#redo"));
// The browser's own undo knows nothing of the page.
field.addEventListener("beforeinput", (event) => {
  const direction = { historyUndo: "undo", historyRedo: "redo" }[event.inputType];
  if (direction) event.preventDefault(), travel(direction);
});
on("selection", showWhatApplies);
on("roles", showWhatApplies);
on("documents", () => ["undo", "redo"].forEach((name) => ($(`#${name}`).disabled = !book()?.[name])));
on("text", () => ((also = []), ($("#undo").disabled = false), ($("#redo").disabled = true)));
