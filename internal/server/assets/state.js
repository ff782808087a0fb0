import { byId, setChildren, setText } from "./dom.js";
import { moment } from "./format.js";

const title = document.title;
let answeredAt;

// The state is also in the tab's title, for an operator who is looking at another tab.
function show({ state, label, headline = "" }) {
  document.body.dataset.state = state;
  document.title = state === "ready" ? title : `${label} · ${title}`;
  setText(byId("state"), label);
  byId("trouble").hidden = state === "ready";
  setText(byId("headline"), headline);
}

// Shows what /readyz would say.
export function showReadiness({ ready, reason }) {
  answeredAt = new Date();
  if (ready) show({ state: "ready", label: "Ready" });
  else show({ state: "unready", label: "Not ready", headline: "Not ready, because:" });
  setChildren(byId("reasons"), "li", ready ? [] : reason.split("\n"));
}

// The last reasons stay, in grey like the figures, since they may say what led to the silence.
export function showSilence() {
  const headline = answeredAt
    ? `arcstream has not answered since ${moment(answeredAt)}. The figures below are stale. Retrying…`
    : "arcstream does not answer. Retrying…";
  show({ state: "stale", label: "No answer", headline });
}
