// Learning from the corrected lines, and showing the page afresh once it has been read again.
import { $, ask } from "./common.js";
import { message, t } from "./language.js";
import { refresh } from "./moving.js";
import { allSaved } from "./saving.js";
import { book, bookPath, on, state } from "./state.js";
import { catchUp } from "./windows.js";

const percent = (share) => Math.round(1000 * share) / 10;

function outcome({ running, share, lines, before, after, model, error }) {
  if (running) return t("Learning from {lines} lines: {share}%", { lines, share: Math.round(100 * share) });
  if (error || after === null) return message(error ?? "");
  const gain = t("Wrong characters in the lines held back: {before}% before, {after}% after.", { before: percent(before), after: percent(after) });
  return `${gain} ${model ? t("Untouched pages are read with what it learnt.") : t("That is no gain, so nothing changes.")}`;
}

function showLesson() {
  const lesson = book()?.lesson;
  $("#learn").hidden = Boolean(lesson?.running);
  $("#stop-learning").hidden = !lesson?.running;
  Object.assign($("#learnt"), { hidden: !lesson?.running, value: lesson?.share ?? 0 });
  Object.assign($("#lesson"), { textContent: lesson ? outcome(lesson) : "", title: lesson?.model ?? "" });
}

let seen = "";
function showNewReading() {
  if (state.page && seen !== (seen = `${book().outdated} ${book().lesson?.model} ${book().lesson?.running}`)) return catchUp();
}

$("#learn").onclick = () => allSaved().then(() => ask(`${bookPath()}/lesson`, "POST", {})).then(refresh);
$("#stop-learning").onclick = () => ask(`${bookPath()}/lesson`, "DELETE").then(refresh);
on("documents", () => (showLesson(), book() && showNewReading()));
