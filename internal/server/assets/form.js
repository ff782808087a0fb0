import { showComparison } from "./compare.js";
import { byId, setText } from "./dom.js";
import { moment } from "./format.js";
import { readSentences } from "./relations.js";

const [first, second] = [byId("first"), byId("second")];
// The process that answers for each name: the live one, if the decoder is also a shadow.
let running = new Map();
let offered;
// The latest comparison, which may still be under way: its text, its decoders' versions, and how to abort it.
let comparison;

const chosen = () => [...new Set([first.value, second.value].filter(Boolean))];
// A swap may keep a decoder's name, plugin and model, but not the time at which it was loaded.
const chosenVersions = () => JSON.stringify(chosen().map((name) => [name, running.get(name).loaded]));

// Offers the running decoders, and keeps the choices that a reload left standing.
function offerDecoders() {
  const names = [...running.keys()];
  const labels = names.map((name) => (running.get(name).shadow ? `${name} (shadow)` : name));
  if (JSON.stringify(labels) === offered) return;
  const before = [first.value, offered ? second.value : null];
  offered = JSON.stringify(labels);
  const options = () => names.map((name, i) => new Option(labels[i], name));
  first.replaceChildren(...options());
  second.replaceChildren(...options(), new Option("(none)", ""));
  first.value = names.includes(before[0]) ? before[0] : names[0];
  second.value = ["", ...names].includes(before[1]) ? before[1] : (names.find((name) => name !== first.value) ?? "");
}

async function request(decoder, parameters, { text, signal }) {
  const query = new URLSearchParams({ decoder, confidence: running.get(decoder).confidence, ...parameters });
  const body = new Blob([text]); // A string would go as text/plain, in which no markup is looked for.
  const response = await fetch(`v1/parse?${query}`, { method: "POST", body, signal });
  if (!response.ok) {
    const refusal = await response.json().catch(() => ({ error: `The server answered ${response.status}.` }));
    throw new Error(refusal.error);
  }
  return response.text();
}

async function draw(decoder, job) {
  const svg = await request(decoder, { to: "svg", enhanced: byId("enhanced").checked }, job);
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml");
  return { decoder, picture: picture.documentElement };
}

async function compare(text, note = "") {
  comparison?.controller.abort();
  comparison = { text, versions: chosenVersions(), controller: new AbortController() };
  const job = { text, signal: comparison.controller.signal };
  setText(byId("swapped"), note);
  byId("error").textContent = "";
  byId("summary").textContent = "Parsing…";
  try {
    const [json, ...drawings] = await Promise.all([
      request(first.value, { enhanced: true, entities: true, references: true, relations: true }, job),
      ...chosen().map((decoder) => draw(decoder, job)),
    ]);
    byId("summary").textContent = showComparison(byId("trees"), readSentences(json), drawings);
  } catch (error) {
    if (job.signal.aborted) return;
    byId("trees").replaceChildren();
    byId("summary").textContent = "";
    byId("error").textContent = error instanceof TypeError ? "arcstream does not answer." : error.message;
  }
}

function submit(event) {
  event.preventDefault();
  if (first.value) compare(byId("text").value);
}

byId("form").addEventListener("submit", submit);
byId("text").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit(event);
});
for (const control of [first, second, byId("enhanced")]) control.addEventListener("change", submit);

// Keeps the form, and the trees below it, true to the decoders that are running.
export function updateForm(live) {
  const byName = Map.groupBy(live.decoders, (decoder) => decoder.name);
  running = new Map([...byName].map(([name, both]) => [name, both.find((one) => !one.shadow) ?? both[0]]));
  offerDecoders();
  byId("form").hidden = !live.parse;
  byId("parse-off").hidden = live.parse;
  byId("results").hidden = !live.parse;
  if (!live.parse) return;
  if (!comparison) {
    compare(byId("text").value);
  } else if (comparison.versions !== chosenVersions()) {
    // The box may hold a draft by now, so the text is the one that the trees were made from.
    byId("trees").replaceChildren();
    compare(comparison.text, `The decoders have changed, so the text was parsed again at ${moment(new Date())}.`);
  }
}
