import { element } from "./dom.js";
import { wordsIn } from "./source.js";

// Shows one part: its role, its lemma and, for a pronoun or a short name, what that refers to.
function partChip(part, sentence, tag) {
  const referent = part.referent ? ` → ${part.referent.lemma}` : "";
  return element("span", { class: "part", "data-words": wordsIn(part, sentence).join(" ") },
    element("small", {}, part.role), " ", element(tag, {}, part.lemma + referent));
}

function relationItem(relation, sentence) {
  const withRole = (...roles) => roles.filter((role) => role in relation).map((role) => ({ role, ...relation[role] }));
  const core = withRole("subject", "predicate", "object");
  const others = relation.arguments ?? [];
  const remarks = [
    relation.nominal && "from a noun",
    relation.negated && "negated",
    relation.modality && `modality: ${relation.modality.join(", ")}`,
    "confidence" in relation && `confidence ${relation.confidence.toFixed(2)}`,
  ].filter(Boolean);
  const words = [...core, ...others].flatMap((part) => wordsIn(part, sentence));
  return element("li", { tabindex: 0, "data-words": words.join(" ") },
    element("span", { class: "factuality", "data-is": relation.factuality }, relation.factuality),
    ...core.map((part) => partChip(part, sentence, "strong")),
    ...[...others, ...withRole("source")].map((part) => partChip(part, sentence, "span")),
    element("small", { class: "remarks" }, remarks.join(" · ")));
}

// Lists who did what in one sentence.
export function relationList(sentence) {
  if (sentence.relations.length === 0) return "";
  const items = sentence.relations.map((relation) => relationItem(relation, sentence));
  return element("ul", { class: "relations", "aria-label": "Relations" }, ...items);
}

// Reads JSON output, which has a document a line, as sentences that each have their own part of every layer.
export function readSentences(lines) {
  const layers = ["relations", "entities", "references"];
  return lines.trimEnd().split("\n").map((line) => JSON.parse(line)).flatMap((document) =>
    document.sentences.map((sentence, index) => {
      const own = (layer) => [layer, (document[layer] ?? []).filter((item) => item.sentence === index)];
      return { ...sentence, ...Object.fromEntries(layers.map(own)) };
    }));
}
