// Changing lines, blocks and tables; undoing and redoing.
import { $, agreed, ask, query, say } from "./common.js";
import { wordsBeforeCursor } from "./editor.js";
import { t } from "./language.js";
import { open, refresh, select, selectBlock, showPage } from "./moving.js";
import { allSaved } from "./saving.js";
import { book, bookPath, on, pagePath, shownTexts, state, tell } from "./state.js";

let busy = Promise.resolve();

/** One change at a time, each on what the last has left. Nothing can be typed meanwhile. */
export function inTurn(work) {
  const done = busy.then(async () => {
    $("#field").readOnly = true;
    await allSaved();
    try {
      await work();
    } catch (error) {
      if (error.status === 409) tell("outdated");
      throw error;
    } finally {
      $("#field").readOnly = false;
    }
    await refresh();
  });
  busy = done.catch(() => {});
  return done;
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
    if (!block) return say(t("select a line first"));
    const at = [state.block, Math.max(block.lines.indexOf(state.line), 0), wordsBeforeCursor()];
    const page = await changePage("/structure", { action, at, texts: shownTexts() });
    if (!page?.at) return;
    const line = page.blocks[page.at[0]].lines[page.at[1]];
    line === undefined ? selectBlock(page.at[0]) : select(line);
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

export function travel(direction) {
  return inTurn(async () => {
    const { key } = state;
    const { pages, line } = (await travelled(direction)) ?? {};
    if (!pages || key !== state.key) return;
    const isHere = pages.length > 1 && pages.includes(state.number);
    await open(state.key, isHere ? state.number : pages[0], isHere ? state.line : line);
    say(direction === "undo" ? t("Undone.") : t("Redone."));
  });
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
on("selection", showWhatApplies);
on("documents", () => ["undo", "redo"].forEach((name) => ($(`#${name}`).disabled = !book()?.[name])));
on("text", () => ((also = []), ($("#undo").disabled = false), ($("#redo").disabled = true)));
