"""Fuzz one parser with atheris: `python tests/fuzz/run.py number|unit|formula|table SECONDS`.

An input that fails is written to the current folder. Once it is mended, add it to test_findings.py.
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["xlrel"]):
    from targets import SEEDS, TARGETS


def main(name, seconds):
    with tempfile.TemporaryDirectory() as corpus:
        for at, seed in enumerate(SEEDS[name]):
            Path(corpus, str(at)).write_text(seed, encoding="utf8")
        options = [f"-max_total_time={seconds}", "-timeout=5", "-max_len=400", "-rss_limit_mb=1000"]
        atheris.Setup([sys.argv[0], corpus, *options], lambda data: TARGETS[name](data.decode("utf8", "ignore")))
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
