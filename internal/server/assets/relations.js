import { element } from "./dom.js";

// Returns the IDs of a phrase's words. Its offsets count in the document, and theirs in the sentence.
function wordsIn(phrase, sentence) {
  const shift = sentence.start ?? 0;
  const isInside = (word) => word.start + shift >= phrase.start && word.end + shift <= phrase.end;
  return sentence.words.filter(isInside).map((word) => word.id);
}

function relationItem(relation, sentence) {
  const core = ["subject", "predicate", "object"].filter((role) => role in relation);
  const parts = [...core.map((role) => ({ role, ...relation[role] })), ...(relation.arguments ?? [])];
  const chip = (part) => element("span", { class: "part", "data-words": wordsIn(part, sentence).join(" ") },
    element("small", {}, part.role), " ", element(core.includes(part.role) ? "strong" : "span", {}, part.lemma));
  const remarks = [
    relation.negated && "negated",
    relation.modality && `modality: ${relation.modality.join(", ")}`,
    "confidence" in relation && `confidence ${relation.confidence.toFixed(2)}`,
  ].filter(Boolean);
  const words = parts.flatMap((part) => wordsIn(part, sentence));
  return element("li", { tabindex: 0, "data-words": words.join(" ") },
    ...parts.map(chip), element("small", { class: "remarks" }, remarks.join(" · ")));
}

// Lists who did what in one sentence.
export function relationList(sentence) {
  if (sentence.relations.length === 0) return "";
  const items = sentence.relations.map((relation) => relationItem(relation, sentence));
  return element("ul", { class: "relations", "aria-label": "Relations" }, ...items);
}

// Reads JSON output, which has a document a line, as sentences that each have their own relations.
export function readSentences(lines) {
  return lines.trimEnd().split("\n").map((line) => JSON.parse(line)).flatMap(({ sentences, relations }) =>
    sentences.map((sentence, index) => ({ ...sentence, relations: relations.filter((r) => r.sentence === index) })));
}
