"""A slow, accurate parser whose trees arcstream's small model learns from.

    text ─▶ segmenter ─▶ encoder ─▶ network ─▶ CoNLL-U
            tokens and   a vector   sentence breaks, tags,
            words        a word     lemmas, heads, labels

The encoder is a pretrained transformer, and stays frozen. The other two are learned from a treebank.
"""
