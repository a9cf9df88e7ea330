// Reading a box or the page again, and choosing the document's recognizer.
import { $, ask, say } from "./common.js";
import { t } from "./language.js";
import { reopen, select } from "./moving.js";
import { book, bookPath, on, state } from "./state.js";
import { changePage, inTurn } from "./structure.js";

function read(rest, body, then = () => {}) {
  return inTurn(async () => {
    say(t("Reading…"), { seconds: 60 });
    const page = await changePage(rest, { recognizer: $("#reader").value, ...body });
    say("");
    if (page) then(page);
  });
}

export const readBox = (box) =>
  read("/box", { box }, ({ line, lines }) => {
    $("#reader").value = book().recognizer; // what suits a box would spoil the page
    select(line);
    if (lines[line]?.words.length === 0) say(t("Nothing could be read there. Type the line, or undo."), { seconds: 10 });
  });

let shownFor = "";
on("documents", () => {
  if (!book() || !$("#reader").length) return;
  $("#recognizer").value = book().recognizer;
  if (shownFor !== (shownFor = `${state.key} ${book().recognizer}`)) $("#reader").value = book().recognizer;
});
$("#read-again").onclick = () => read("/reading", {});
$("#turn-left").onclick = () => read("/reading", { turn: -1 });
$("#turn-right").onclick = () => read("/reading", { turn: 1 });
$("#recognizer").onchange = ({ target: { value } }) =>
  inTurn(() => ask(bookPath(), "PATCH", { recognizer: value })).finally(() => reopen(-1));
