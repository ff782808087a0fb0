#!/usr/bin/env bash
# Made the models and the expected output in this folder. Its argument is the
# binary of the release f8f70a5. See ../README.md.
set -euo pipefail
release=$(realpath "$1")
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# without COLUMNS FILE... blanks some columns of CoNLL-U, given by their numbers.
without() {
  awk -F '\t' -v OFS='\t' -v columns="$1" '
    BEGIN { split(columns, blanked, " ") }
    NF == 10 { for (i in blanked) $blanked[i] = "_" }
    { print }' "${@:2}"
}

# Training trusts a leaf tag only after a thousand words, and a vocabulary only
# after many dev sentences. So the trees are repeated.
for _ in {1..30}; do cat ../test.conllu spaced.conllu; done >"$scratch/dev.conllu"
for _ in {1..30}; do cat ../train.conllu spaced.conllu; done >"$scratch/both.conllu"
without "5" spaced.conllu unspaced.conllu >"$scratch/upos.conllu"
without "3 4 6" spaced.conllu >"$scratch/xpos.conllu"

# A network that has learned little leaves the decoders much to decide.
small=(--width 32 --depth 1 --epochs 2 --table-bits 12)

"$release" train "$scratch/both.conllu" --dev "$scratch/dev.conllu" --labelled ../train.conllu \
  --credit "Made up for a test" \
  "${small[@]}" --pruner-epochs 3 --decoder mst,third-order,multi-parent --out both.model
"$release" train "$scratch/upos.conllu" --dev ../test.conllu \
  "${small[@]}" --pruner-epochs 60 --decoder eisner --pruner log-linear --out upos.model
"$release" train "$scratch/xpos.conllu" --dev ../test.conllu \
  "${small[@]}" --pruner-epochs 60 --depth 2 --decoder third-order --out xpos.model
"$release" train ../train.mrg --base xpos.model --decoder pcfg --grammar parent --out xpos.model
"$release" train ../train.conllu --dev ../test.conllu --base ../dependency.model --epochs 2 --table-bits 12 \
  --decoder grandchild --features basic,lexical,distance,context,both-tags --out extended.model

# expect MODEL DECODER INPUT... writes the output for the inputs, one after another.
expect() {
  for input in "${@:3}"; do
    "$release" parse "$input" --model "$1.model" --decoder "$2" --confidence
  done >"expected/$1.$2.conllu"
}
mkdir -p expected
expect both mst text.txt ../test.conllu
expect both third-order text.txt ../test.conllu
expect both multi-parent text.txt ../test.conllu
expect upos eisner text.txt ../test.conllu
expect xpos third-order text.txt ../test.conllu
expect extended grandchild ../test.conllu
"$release" parse ../test.txt --model xpos.model --decoder pcfg --to ptb >expected/xpos.pcfg.txt

gzip --best --no-name --force ./*.model
