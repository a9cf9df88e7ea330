// Another recognizer's text, row by row beside the page's own.
import { $, make, query, say } from "./common.js";
import { message } from "./language.js";
import { whenRead } from "./moving.js";
import { showPane } from "./panes.js";
import { allSaved } from "./saving.js";
import { follow } from "./scan.js";
import { bookPath, on, state } from "./state.js";

function row({ polygon, sides }) {
  const side = (words) => make("td", {}, ...words.flatMap(([text, differs]) => [differs ? make("mark", {}, text) : text, " "]));
  return make("tr", { tabIndex: 0, onfocus: () => follow(polygon) }, ...sides.map(side));
}

async function compare() {
  const rival = $("#rival").value;
  $("#comparison").replaceChildren();
  if (!rival || !state.page) return;
  await allSaved();
  const answer = await whenRead(`${bookPath()}/pages/${state.number}/compare${query({ with: rival })}`);
  if (!answer || rival !== $("#rival").value) return;
  const head = make("tr", {}, ...answer.names.map((name) => make("th", {}, name)));
  $("#comparison").replaceChildren(make("table", {}, head, ...answer.rows.map(row)));
  if (answer.error) say(message(answer.error), { problem: true });
}

$("#comparison").onkeydown = (event) => {
  const neighbour = { ArrowDown: "nextSibling", ArrowUp: "previousSibling" }[event.key];
  if (neighbour) event.preventDefault(), event.target[neighbour]?.focus();
};
$("#rival").onchange = ({ target }) => (showPane(target.value ? "comparison" : "text"), compare());
on("page", compare);
