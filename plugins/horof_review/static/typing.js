// Keeps the cursor, and the keys that are typed, while the server changes the line in the field.
import { $ } from "./common.js";
import { on, selectedLine, state } from "./state.js";

const field = $("#field");
let isComposing = false;
let holds = 0;
const waiting = []; // what other keys asked for meanwhile
let base = null; // the field's text and cursor when it was last as the server has it

export const composing = () => isComposing;
export const isHolding = () => holds > 0;
export const afterHolding = (action) => waiting.push(action);
const snapshot = () => ({ text: field.value, cursor: field.selectionEnd });

/** The stretch of `old` that differs, and its end in `now`. It doesn't start after the cursor. */
function difference(old, now, cursor) {
  const most = Math.min(old.length, now.length);
  let [start, kept] = [0, 0];
  while (kept < Math.min(most, old.length - cursor) && old.at(-1 - kept) === now.at(-1 - kept)) kept++;
  while (start < most - kept && old[start] === now[start]) start++;
  return { start, end: old.length - kept, newEnd: now.length - kept };
}

/** Until `work` is done, typing stays in the field, and is saved afterwards. */
export async function holding(work) {
  if (isComposing) field.blur(), field.focus(); // which finishes the composition
  if (!holds++) base = snapshot();
  try {
    return await work();
  } finally {
    if (!--holds && selectedLine() && !isComposing && field.value !== base.text) field.oninput({});
    while (!holds && waiting.length) waiting.shift()();
  }
}

/** `show` rewrites the field. What was typed meanwhile is typed again. */
export async function keepingKeys(show) {
  if (isComposing) await new Promise((done) => field.addEventListener("compositionend", done, { once: true }));
  const [{ number, line }, old, { value }] = [state, base, field];
  const typed = difference(old.text, value, old.cursor);
  show();
  if (!selectedLine()) return;
  const change = difference(old.text, field.value, old.cursor);
  const moved = old.cursor <= change.start ? old.cursor : change.newEnd + Math.max(old.cursor - change.end, 0);
  const cursor = number === state.number && line === state.line ? moved : field.value.length;
  base = { text: field.value, cursor };
  const at = (place) => Math.max(cursor + place - old.cursor, 0);
  field.setSelectionRange(cursor, cursor);
  if (value !== old.text) field.setRangeText(value.slice(typed.start, typed.newEnd), at(typed.start), at(typed.end), "end");
}

field.addEventListener("compositionstart", () => (isComposing = true));
field.addEventListener("compositionend", () => (isComposing = false), true);
on("selection", () => (isComposing = false));
