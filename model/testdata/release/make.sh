#!/usr/bin/env bash
# Made the models and the expected output in this folder. Its argument is the
# binary of the first release, e0f8b8e. See README.md.
set -euo pipefail
release=$(realpath "$1")
cd "$(dirname "$0")"

exact=(mst third-order eisner second-order-projective grandchild tri-sibling)
greedy=(second-order third-order-nonprojective multi-parent)
decoders=$(IFS=, && echo "${exact[*]},${greedy[*]}")

# A pruner that has learned little leaves the decoders much to decide.
"$release" train train.conllu --dev test.conllu --decoder "$decoders" \
  --pruner-epochs 12 --epochs 3 --table-bits 12 --beam 0.01 --out dependency.model
"$release" train train.mrg --decoder pcfg,cube --rounds 3 --product 2 --folds 3 --out latent.model
"$release" train train.mrg --decoder pcfg --grammar parent --out parent.model

mkdir -p expected
for decoder in "${exact[@]}"; do
  "$release" parse test.conllu --model dependency.model --decoder "$decoder" --confidence --k-best 3 \
    >"expected/$decoder.conllu"
done
for decoder in "${greedy[@]}"; do
  "$release" parse test.conllu --model dependency.model --decoder "$decoder" --confidence >"expected/$decoder.conllu"
done

# phrases NAME FLAGS... writes the brackets, and then a line of heads for each sentence.
phrases() {
  {
    "$release" parse test.txt --to ptb "${@:2}"
    "$release" parse test.txt "${@:2}" | awk -F '\t' '
      NF == 10 { heads = heads " " $7 }
      NF == 0 { print "[" substr(heads, 2) "]"; heads = "" }'
  } >"expected/$1.txt"
}
phrases parent --model parent.model --decoder pcfg
phrases pcfg --model latent.model --decoder pcfg
phrases cube --model latent.model --decoder cube
phrases cube-phrase --model latent.model --decoder cube --cube-features phrase
phrases cube-deps --model latent.model --decoder cube --cube-features deps
