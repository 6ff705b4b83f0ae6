"""Times a folder of small files beside one file of the same records. Not for Windows.

python benchmarks/batches.py [--files N] [--records N] [--runs N]
"""

import argparse
import sys
import tempfile
from pathlib import Path

from speed import measure, write_catalogue


def cut(source, folder, files):
    records = [record + b"\x1d" for record in source.read_bytes().split(b"\x1d")[:-1]]
    folder.mkdir()
    for n in range(files):
        part = records[n * len(records) // files : (n + 1) * len(records) // files]
        (folder / f"{n:03}.iso").write_bytes(b"".join(part))


def compare(root, files, runs):
    whole, parts = root / "whole.iso", root / "parts"
    cut(whole, parts, files)
    outputs = {"audit": ("a.jsonl", "b.jsonl"), "fix": ("fixed.iso", "fixed/")}
    for name, (one, many) in outputs.items():
        commands = [
            [sys.executable, "-m", "rusmarc", name, source, "-o", f"{root}/{output}"]
            for source, output in ((whole, one), (parts, many))
        ]
        # Taking turns spreads a shared machine's slow spells over both.
        rounds = [[measure(command) for command in commands] for _ in range(runs)]
        for key, what in (("seconds", "elapsed"), ("processor_seconds", "processor")):
            a, b = (
                min(getattr(cost, key) for cost in costs) for costs in zip(*rounds, strict=True)
            )
            print(f"{name:6}{what:10} one file {a:5.2f} s, {files} files {b:5.2f} s: {b / a:.2f} x")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--files", type=int, default=40)
    parser.add_argument("--records", type=int, default=8_000, help="in all")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        write_catalogue(Path(name, "whole.iso"), arguments.records)
        compare(Path(name), arguments.files, arguments.runs)
