#!/usr/bin/env python3
"""How often chords are right, by confidence: confidence.py REFERENCE_DIR ESTIMATE_DIR

ESTIMATE_DIR holds a folder of `concord analyze --format json` files for each set in REFERENCE_DIR.
Each cell has, in percent, how often the very chord is right, how often its root and third are, and
in brackets the band's share of the time.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path

import mir_eval
import numpy as np

BANDS = list(pairwise([0, 0.3, 0.5, 0.7, 0.9, 1]))


def verdicts_on(truth: str, label: str) -> tuple[bool, float]:
    roots, notes, basses = mir_eval.chord.encode_many([truth, label], reduce_extended_chords=True)
    is_exact = all(np.array_equal(*part) for part in (roots, notes, basses))
    return is_exact, mir_eval.chord.thirds([truth], [label])[0]


def samples(reference: Path, estimate: Path) -> np.ndarray:
    """The confidence and both verdicts, every 20 ms of the time in which a chord is named."""
    rows = [line.split() for line in reference.read_text().splitlines() if line.strip()]
    chords = json.loads(estimate.read_text())["chords"]
    times = np.arange(float(rows[0][0]), min(float(rows[-1][1]), chords[-1]["end"]), 0.02)
    truths = [rows[at][2] for at in np.searchsorted([float(row[0]) for row in rows], times, "right") - 1]
    named = [chords[at] for at in np.searchsorted([chord["start"] for chord in chords], times, "right") - 1]
    pairs = [(truth, chord["label"]) for truth, chord in zip(truths, named, strict=True)]
    verdicts = {pair: verdicts_on(*pair) for pair in set(pairs) if "X" not in pair}
    judged = zip(named, pairs, strict=True)
    return np.array(
        [(chord["confidence"], *verdicts[pair]) for chord, pair in judged if pair in verdicts and pair[1] != "N"]
    )


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print("confidence  " + "".join(f"{f'{low} to {high}':>14}" for low, high in BANDS))
    for folder in sorted(Path(sys.argv[2]).iterdir()):
        references = Path(sys.argv[1], folder.name).glob("*.lab")
        rows = np.concatenate([samples(lab, folder / f"{lab.stem}.json") for lab in references])
        cells = []
        for low, high in BANDS:
            band = (rows[:, 0] > low) & (rows[:, 0] <= high)
            _, exact, thirds = 100 * rows[band].sum(axis=0) / max(band.sum(), 1)
            cells.append(f"{exact:.0f}, {thirds:.0f} ({100 * band.mean():.0f})" if band.any() else "-")
        print(f"{folder.name:12}" + "".join(f"{cell:>14}" for cell in cells))


if __name__ == "__main__":
    main()
