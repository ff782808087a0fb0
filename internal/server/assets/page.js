import { showComparison } from "./compare.js";
import { byId } from "./dom.js";
import { watchFigures } from "./figures.js";
import { readSentences } from "./relations.js";

const [first, second] = [byId("first"), byId("second")];
let confident = new Set();
let offered;
let running;

// Offers the running decoders, and keeps the choices that a reload left standing.
function offerDecoders(decoders) {
  const names = decoders.map((decoder) => decoder.name);
  confident = new Set(decoders.filter((decoder) => decoder.confidence).map((decoder) => decoder.name));
  if (JSON.stringify(names) === offered) return;
  const chosen = [first.value, offered ? second.value : null];
  offered = JSON.stringify(names);
  first.replaceChildren(...names.map((name) => new Option(name, name)));
  second.replaceChildren(...names.map((name) => new Option(name, name)), new Option("(none)", ""));
  first.value = names.includes(chosen[0]) ? chosen[0] : names[0];
  second.value = ["", ...names].includes(chosen[1]) ? chosen[1] : (names.find((name) => name !== first.value) ?? "");
}

async function request(decoder, parameters, signal) {
  const query = new URLSearchParams({ decoder, confidence: confident.has(decoder), ...parameters });
  const response = await fetch(`v1/parse?${query}`, { method: "POST", body: byId("text").value, signal });
  if (!response.ok) {
    const refusal = await response.json().catch(() => ({ error: `The server answered ${response.status}.` }));
    throw new Error(refusal.error);
  }
  return response.text();
}

async function draw(decoder, signal) {
  const svg = await request(decoder, { to: "svg", enhanced: byId("enhanced").checked }, signal);
  const picture = new DOMParser().parseFromString(svg, "image/svg+xml");
  return { decoder, picture: picture.documentElement };
}

async function parse() {
  running?.abort();
  const { signal } = (running = new AbortController());
  byId("error").textContent = "";
  byId("summary").textContent = "Parsing…";
  try {
    const decoders = [...new Set([first.value, second.value].filter(Boolean))];
    const [json, ...drawings] = await Promise.all([
      request(first.value, { enhanced: true, relations: true }, signal),
      ...decoders.map((decoder) => draw(decoder, signal)),
    ]);
    byId("summary").textContent = showComparison(byId("trees"), readSentences(json), drawings);
  } catch (error) {
    if (signal.aborted) return;
    byId("trees").replaceChildren();
    byId("summary").textContent = "";
    byId("error").textContent = error instanceof TypeError ? "The processor does not answer." : error.message;
  }
}

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  parse();
});
byId("text").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    parse();
  }
});
for (const control of [first, second, byId("enhanced")]) control.addEventListener("change", parse);

watchFigures((figures) => {
  const isFirstLook = offered === undefined;
  offerDecoders(figures.decoders ?? []);
  byId("form").hidden = !figures.parse;
  byId("parse-off").hidden = figures.parse;
  if (isFirstLook && figures.parse && first.value) parse();
});
