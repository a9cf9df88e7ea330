// What stands beside the scan: "text", "finding", "styles" or "comparison".
import { $ } from "./common.js";

export function showPane(name) {
  for (const id of ["text", "finding", "styles", "comparison"]) $(`#${id}`).hidden = id !== name;
  $("#structure").hidden = name !== "text";
  $("#editor").hidden = name === "comparison";
  $("#find").ariaPressed = name === "finding";
  $("#show-styles").ariaPressed = name === "styles";
  if (name !== "comparison") $("#rival").value = "";
}
