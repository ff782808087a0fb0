#!/usr/bin/env bash
# Made text.model and its expected output. Its argument is the first binary that
# wrote format version 2. See README.md.
set -euo pipefail
release=$(realpath "$1")
cd "$(dirname "$0")"

"$release" train train.conllu --dev test.conllu --decoder mst --width 32 --depth 1 \
  --pruner-epochs 60 --epochs 2 --table-bits 12 --out text.model

text="The herons waded, and Dr. Ito's dog barked (twice). Well-fed geese don't hurry! Ferries crossed 2.5 miles; we slept"
{
  echo "$text"
  "$release" parse --from text --model text.model --decoder mst <<<"$text" | awk -F '\t' '
    $1 ~ /^[0-9]+$/ { for (i = 3; i <= 6; i++) if ($i == "_") $i = ""; print $2, $3, $4, $6, $7, $8 }'
} >expected/text.txt
