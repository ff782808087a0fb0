import { byId, setText } from "./dom.js";
import { count, duration, rounded } from "./format.js";

const samplesInRate = 5;
const unknown = "–";
let samples = [];

// The server gives totals. A rate is their growth over the last few samples.
function rate(name) {
  const [oldest, newest] = [samples[0], samples.at(-1)];
  if (oldest === newest) return unknown;
  const perSecond = (1000 * (newest[name] - oldest[name])) / (newest.at - oldest.at);
  return perSecond < 10 ? rounded(perSecond) : count(perSecond);
}

// Shows the stream's figures, if the server has a stream.
export function showFigures(live) {
  byId("stream").hidden = !("records" in live);
  if (byId("stream").hidden) return;
  const hasRestarted = live.records < samples.at(-1)?.records;
  samples = [...(hasRestarted ? [] : samples.slice(1 - samplesInRate)), { ...live, at: performance.now() }];
  const latencies = [live.latency_p50_ns, live.latency_p99_ns];
  const figures = {
    "word-rate": rate("words"),
    "record-rate": rate("records"),
    latency: live.latency_p99_ns ? latencies.map(duration).join(" / ") : unknown,
    lag: count(live.lag),
    records: count(live.records),
    "dead-letters": count(live.dead_letters),
  };
  for (const [id, text] of Object.entries(figures)) setText(byId(id), text);
  byId("dead-letters").classList.toggle("bad", live.dead_letters > 0);
}
