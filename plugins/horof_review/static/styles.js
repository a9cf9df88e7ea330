// The document's styles, each with a few of its lines and one choice of role for them all.
import { $, ask, make, say } from "./common.js";
import { t } from "./language.js";
import { open, reopen } from "./moving.js";
import { showPane } from "./panes.js";
import { allSaved } from "./saving.js";
import { bookPath, on, state } from "./state.js";
import { inTurn } from "./structure.js";

const ROLES = ["heading-1", "heading-2", "heading-3", "heading-4", "paragraph", "caption"];
const TRAITS = { bold: t("Bold"), italic: t("Italic"), underlined: t("Underlined"), centred: t("Centred") };

let listed = null; // the document's key

function give(at, role) {
  return inTurn(async () => {
    const { lines } = await ask(`${bookPath()}/styles`, "POST", { at, role });
    await reopen();
    say(t("Lines changed: {lines}.", { lines }));
  });
}

function entry({ size, traits, count, samples }) {
  const about = [t("Size {percent}%", { percent: 5 * Math.round(20 * size) }), ...traits.map((name) => TRAITS[name]), t("Lines: {count}", { count })];
  const roles = ROLES.map((role) => new Option($(`#role [value=${role}]`).text, role));
  const onchange = ({ target }) => give(samples[0].slice(0, 2), target.value);
  const choice = make("select", { className: "end", ariaLabel: t("Role"), onchange }, make("option", { selected: true, disabled: true }, t("Make them all…")), ...roles);
  const sample = ([page, line, text]) => make("button", { className: ["row", ...traits].join(" "), dir: "auto", onclick: () => open(state.key, page, line) }, text);
  return make("li", {}, make("div", { className: "group" }, make("small", {}, about.join(" · ")), choice), ...samples.map(sample));
}

async function showStyles() {
  showPane("styles");
  listed = state.key;
  $("#styles ul").replaceChildren(make("li", {}, t("Reading…")));
  await allSaved();
  const styles = await ask(`${bookPath()}/styles`);
  $("#styles ul").replaceChildren(...(styles.length ? styles.map(entry) : [make("li", {}, t("No line stands out."))]));
}

$("#show-styles").onclick = () => ($("#styles").hidden ? showStyles() : showPane("text"));
on("page", () => !$("#styles").hidden && listed !== state.key && showPane("text"));
