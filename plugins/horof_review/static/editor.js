// The selected line: its picture, its field, and a word's picture and alternatives.
import { $, keepsFocus, make, say } from "./common.js";
import { offerElsewhere } from "./finding.js";
import { t } from "./language.js";
import { nextDoubtful, select, turn } from "./moving.js";
import { save } from "./saving.js";
import { on, pagePath, selectedLine, shownTexts, state, tell, textOf } from "./state.js";
import { isHolding } from "./typing.js";
import { tokensOf, withMarks } from "./words.js";

const PAUSE = 1500; // ms, after which typing is a new step to undo

export const field = $("#field");
let burst = "";
let lastTyped = 0;
let pending = null; // where to ask whether a misreading recurs, once the person has moved on

const tokenOf = (word) => tokensOf(selectedLine()).find((token) => token.word === word);

function choices() {
  const word = selectedLine()?.words[state.word];
  return word && tokenOf(state.word) ? word.alternatives : [];
}

/** A change to one word doesn't confirm its line. */
function correct(text, { marks = selectedLine().marks, isTyping = false, confirms = true } = {}) {
  const line = selectedLine();
  const was = textOf(line);
  if (text !== was) pending = pagePath(`/lines/${state.line}/recurring`);
  line.correction = text;
  line.confirmed = text !== null && (confirms || line.confirmed);
  line.edit ??= crypto.randomUUID();
  const unchanged = tokensOf(line).filter(({ same }) => same).map(({ word }) => word);
  line.marks = marks.filter((word) => unchanged.includes(word));
  if (!isTyping || Date.now() - lastTyped > PAUSE) burst = crypto.randomUUID();
  lastTyped = isTyping ? Date.now() : 0;
  const body = { text, was, confirms, marks: line.marks, polygon: line.polygon.flat(), edit: line.edit };
  save(pagePath(`/lines/${state.line}`, { burst }), body, { line });
  tell("text");
}

function movedOn() {
  if (pending) offerElsewhere(pending);
  [pending, lastTyped] = [null, 0];
}

export async function confirmLine() {
  const { lines, done } = state.page;
  correct(field.value, { marks: [] });
  if (state.line + 1 < lines.length) return select(state.line + 1);
  if (!done && lines.every(({ marks }) => !marks.length)) setDone(true);
  movedOn();
  if (!(await turn(1, 0))) say(t("That was the last line of the last page."));
}

export function setDone(done) {
  $("#done").checked = state.page.done = done;
  return save(pagePath(), { done, texts: done ? shownTexts() : null }, { method: "PATCH" });
}

export function keepWord() {
  if (!selectedLine()?.marks.includes(state.word)) return;
  correct(field.value, { confirms: false, marks: selectedLine().marks.filter((word) => word !== state.word) });
  return nextDoubtful();
}

export function take(choice) {
  const text = choices()[choice];
  if (!text) return;
  const { start, end } = tokenOf(state.word);
  field.setRangeText(text, start, end, "select");
  field.focus();
  correct(field.value, { confirms: false });
  movedOn();
}

function revert() {
  const { words } = selectedLine();
  correct(null, { marks: [...words.keys()].filter((index) => words[index].doubtful) });
  pending = null;
  showLine();
}

/** How many words stand before the cursor. */
export function wordsBeforeCursor() {
  return selectedLine() ? tokensOf(selectedLine()).filter(({ end }) => end <= field.selectionStart).length : 0;
}

/** The tokens that are selected, or else the one at the cursor, each with its `place` among them all. */
export function selectedTokens() {
  const { selectionStart: from, selectionEnd: to } = field;
  const tokens = selectedLine() ? tokensOf(selectedLine()).map((token, place) => ({ ...token, place })) : [];
  return tokens.filter(({ start, end }) => (from === to ? start <= from && to <= end : start < to && from < end));
}

function showLooks() {
  const words = selectedTokens().map(({ word }) => selectedLine().words[word]);
  const has = (word, name) => (name === "formula" ? word?.formula : word?.looks.includes(name));
  for (const button of $("#looks").children) button.ariaPressed = words.length > 0 && words.every((word) => has(word, button.dataset.action));
}

function showLine() {
  const line = selectedLine();
  $("#editor").classList.toggle("idle", !line);
  field.disabled = !line;
  field.value = line ? textOf(line) : "";
  field.parentElement.dir = line?.direction ?? "ltr";
  if (line) $("#line-picture").src = `api${pagePath(`/lines/${state.line}/picture`)}`;
  if (line) field.focus();
  showText();
  showWord();
}

function showText() {
  $("#backdrop").replaceChildren(...(selectedLine() ? withMarks(selectedLine()) : []), " ");
  $("#keep").hidden = !selectedLine()?.marks.includes(state.word);
  $("#revert").disabled = (selectedLine()?.correction ?? null) === null;
}

/** The second click of a double click would fall on the next word. */
const once = (action) => (event) => event.detail > 1 || action();

function showWord() {
  const word = selectedLine()?.words[state.word];
  $("#word-picture").hidden = !word;
  if (word) $("#word-picture").src = `api${pagePath(`/lines/${state.line}/picture`, { word: state.word })}`;
  const button = (text, i) => make("button", { onclick: once(() => take(i)) }, make("kbd", {}, `Alt+${i + 1}`), text);
  $("#alternatives").replaceChildren(...choices().map(button));
  showText();
}

let isPointing = false; // a click in the field keeps its own cursor, except on a mark
field.onclick = () => {
  const at = field.selectionStart;
  const word = tokensOf(selectedLine()).find(({ start, end }) => start <= at && at <= end)?.word ?? -1;
  isPointing = word === state.word || !selectedLine().marks.includes(word) || at !== field.selectionEnd;
  select(state.line, word);
  isPointing = false;
};
// The field is never rewritten while it is typed in, which would end an input method's word.
field.oninput = ({ isComposing }) => {
  if (isComposing) $("#backdrop").textContent = `${field.value} `;
  else if (!isHolding()) correct(field.value, { isTyping: true });
};
field.addEventListener("compositionend", () => (isHolding() || !selectedLine() || field.value === textOf(selectedLine()) ? showText() : correct(field.value)));
document.addEventListener("selectionchange", showLooks);
keepsFocus($("#looks"), $("#keep"), $("#alternatives"));
$("#keep").onclick = once(keepWord);
$("#revert").onclick = revert;
$("#done").onchange = ({ target }) => state.page && setDone(target.checked);
for (const topic of ["page", "done"]) on(topic, () => ($("#done").checked = Boolean(state.page?.done)));
on("selection", () => (movedOn(), showLine()));
on("text", showText);
on("word", () => {
  const token = state.word >= 0 && !isPointing && tokenOf(state.word);
  movedOn();
  field.focus();
  if (token) field.setSelectionRange(token.start, token.end);
  showWord();
});
