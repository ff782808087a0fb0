import { byId, element } from "./dom.js";

const interval = 1000;
const samplesInRate = 5;
const count = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 }).format;

// The server gives totals. A rate is their growth over the last few samples.
function rate(samples, name) {
  const [oldest, newest] = [samples[0], samples.at(-1)];
  if (oldest === newest) return "–";
  const perSecond = (1000 * (newest[name] - oldest[name])) / (newest.at - oldest.at);
  return perSecond < 10 ? rounded(perSecond) : count(perSecond);
}

function decoderRow(decoder) {
  return element("tr", {},
    element("td", {}, decoder.name),
    element("td", { class: decoder.state === "ready" ? "good" : "bad" }, decoder.state),
    element("td", {}, decoder.plugin),
    element("td", { title: decoder.model }, decoder.model.slice(0, 19)),
    element("td", {}, count(decoder.sentences)));
}

function show(samples) {
  const now = samples.at(-1);
  byId("word-rate").textContent = rate(samples, "words");
  byId("record-rate").textContent = rate(samples, "records");
  byId("latency").textContent = now.latency_p99_ns
    ? `${rounded(now.latency_p50_ns / 1e6)} / ${rounded(now.latency_p99_ns / 1e6)} ms`
    : "–";
  byId("lag").textContent = count(now.lag);
  byId("records").textContent = count(now.records);
  byId("dead-letters").textContent = count(now.dead_letters);
  byId("dead-letters").classList.toggle("bad", now.dead_letters > 0);
  byId("decoders").replaceChildren(...(now.decoders ?? []).map(decoderRow));
  const reload = now.last_reload;
  byId("reload").classList.toggle("bad", Boolean(reload) && !reload.ok);
  byId("reload").textContent = reload
    ? `Last reload, ${new Date(reload.time).toLocaleString()}: ${reload.message || (reload.ok ? "applied" : "refused")}`
    : "No reload since the start.";
}

function showConnection(isLive) {
  const text = isLive ? "● Live" : "The processor does not answer. Retrying…";
  // A screen reader would announce even the same text again.
  if (byId("connection").textContent !== text) byId("connection").textContent = text;
  byId("connection").className = isLive ? "good" : "bad";
  document.body.classList.toggle("stale", !isLive);
}

// Shows the live figures for as long as the page is open, and passes each set on.
export async function watchFigures(onFigures) {
  let samples = [];
  for (;;) {
    const figures = await fetch("v1/live", { signal: AbortSignal.timeout(10 * interval) })
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
    showConnection(figures !== null);
    if (figures) {
      const hasRestarted = figures.records < samples.at(-1)?.records;
      samples = [...(hasRestarted ? [] : samples.slice(1 - samplesInRate)), { ...figures, at: performance.now() }];
      show(samples);
      onFigures(figures);
    }
    await new Promise((resolve) => setTimeout(resolve, interval));
  }
}
