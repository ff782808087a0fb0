import { byId, setChildren, setText } from "./dom.js";
import { moment } from "./format.js";

const title = document.title;
let answeredAt;

// The state is also in the tab's title, for an operator who is looking at another tab.
function show({ state, label, headline = "", reasons = [] }) {
  document.body.dataset.state = state;
  document.title = state === "ready" ? title : `${label} · ${title}`;
  setText(byId("state"), label);
  byId("trouble").hidden = state === "ready";
  setText(byId("headline"), headline);
  setChildren(byId("reasons"), "li", reasons);
}

// Shows what /readyz would say.
export function showReadiness({ ready, reason }) {
  answeredAt = new Date();
  if (ready) show({ state: "ready", label: "Ready" });
  else show({ state: "unready", label: "Not ready", headline: "Not ready, because:", reasons: reason.split("\n") });
}

export function showSilence() {
  const headline = answeredAt
    ? `arcstream has not answered since ${moment(answeredAt)}. The figures below are stale. Retrying…`
    : "arcstream does not answer. Retrying…";
  show({ state: "stale", label: "No answer", headline });
}
