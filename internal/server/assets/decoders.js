import { byId, setChildren, setText } from "./dom.js";
import { count, moment } from "./format.js";

const hashShown = 19; // characters of a model's hash
const roleNames = { decoder: "live", on_lag: "on lag", shadow: "shadow, not published" };

function updateRow(row, decoder) {
  const roles = (decoder.roles ?? []).map((role) => roleNames[role] ?? role).join(", ");
  const cells = [
    { text: decoder.name },
    { text: roles || "on no route" },
    { text: decoder.state, style: decoder.state === "ready" ? "good" : "bad" },
    { text: decoder.plugin },
    { text: decoder.model.slice(0, hashShown), title: decoder.model },
    { text: count(decoder.sentences) },
  ];
  row.classList.toggle("shadow", Boolean(decoder.shadow));
  setChildren(row, "td", cells, (cell, { text, style = "", title = "" }) => {
    setText(cell, text);
    cell.className = style;
    cell.title = title;
  });
}

// A decoder that is down leaves the server ready if it has a fallback, or is a shadow. Then only this says why.
function outages({ decoders, reason = "" }) {
  return decoders
    .filter((decoder) => decoder.state === "down" && !reason.includes(decoder.last_error))
    .map(({ name, shadow, last_error }) => `${shadow ? "Shadow" : "Decoder"} ${name} is down: ${last_error}`);
}

function describeReload(reload) {
  if (!reload) return "No reload since the start.";
  const last = `The last reload, at ${moment(new Date(reload.time))},`;
  const changes = reload.changed?.join(", ");
  if (reload.result === "unchanged") return `${last} found no change.`;
  if (reload.result === "applied") return `${last} was applied${changes ? `: ${changes}` : ""}.`;
  // A refused config does not hold up a new model or program of the config in force.
  const running = changes ? `The old config goes on, with new files for ${changes}.` : "The old decoders go on.";
  return `${last} was refused. ${running}\n${reload.error}`;
}

// Shows each decoder's process, and how the reloads stand.
export function showDecoders(live) {
  setChildren(byId("decoders"), "tr", live.decoders, updateRow);
  setChildren(byId("outages"), "p", outages(live));
  const underWay = "A reload is in progress. The running decoders go on until the new ones pass their health check.";
  setText(byId("reloading"), live.reload_pending ? underWay : "");
  setText(byId("reload"), describeReload(live.last_reload));
  byId("reload").classList.toggle("bad", live.last_reload?.result === "refused");
}
