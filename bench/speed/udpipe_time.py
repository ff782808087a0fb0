"""Parse a CoNLL-U file with UDPipe, and report the times as arcstream's --stats does.

Usage: udpipe_time.py MODEL BEAM FILE
"""

import sys
import time
from pathlib import Path

from ufal import udpipe


def main(model_path: str, beam: str, text_path: str) -> None:
    start = time.perf_counter()
    model = udpipe.Model.load(model_path)
    if model is None:
        sys.exit(f"{model_path} is not a UDPipe model")
    pipeline = udpipe.Pipeline(model, "conllu", udpipe.Pipeline.NONE, f"beam_search={beam}", "conllu")
    loaded = time.perf_counter()
    error = udpipe.ProcessingError()
    sys.stdout.write(pipeline.process(Path(text_path).read_text(encoding="utf-8"), error))
    sys.stdout.flush()
    if error.occurred():
        sys.exit(error.message)
    print(f"words in {time.perf_counter() - loaded:.4f} s, after {loaded - start:.4f} s", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
