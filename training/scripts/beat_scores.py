#!/usr/bin/env python3
"""Print the table of beats, tempo and key for beat-accuracy: beat_scores.py SETS_DIR ESTIMATES_DIR"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mir_eval
import numpy as np

COLUMNS = ("beat", "downbeat", "tempo", "tempo, or 2 or 3 times off", "key")
FROM_A = ("A", "Bb", "B", "C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab")
TEMPO_TOLERANCE = 0.04

# Rows of seconds and place in the bar, and a key as mir_eval writes it.
Truth = tuple[np.ndarray, str | None]


def gtzan(sets: Path, clip: str) -> Truth:
    genre, number = clip.split(".")
    beats = sets / f"beat_this_annotations/gtzan/annotations/beats/gtzan_{genre}_{number}.beats"
    code = int((sets / f"gtzan_key/gtzan_key/genres/{genre}/{clip}.lerch.txt").read_text())
    key = f"{FROM_A[code % 12]} {('major', 'minor')[code // 12]}" if code >= 0 else None
    return np.loadtxt(beats, ndmin=2), key


def rwc_midi(sets: Path, song: str) -> Truth:
    return np.loadtxt(
        sets / f"rwc-annotations/01_annotations_preprocessed/beats/RWC-P/RWC_P{song}.csv", delimiter=";", skiprows=1
    ), None


def scores(truth: Truth, chart: dict[str, Any]) -> Iterator[tuple[str, float]]:
    """Only those that the truth allows. A grid or a key that was not found counts as wrong."""
    marked, key = truth
    found = np.array([(beat["time"], beat["beat"]) for beat in chart.get("beats") or []]).reshape(-1, 2)

    def agreement(ours: np.ndarray, theirs: np.ndarray) -> float:
        return mir_eval.beat.f_measure(mir_eval.beat.trim_beats(theirs[:, 0]), mir_eval.beat.trim_beats(ours[:, 0]))

    yield "beat", agreement(found, marked)
    if marked.shape[1] > 1:
        yield "downbeat", agreement(found[found[:, 1] == 1], marked[marked[:, 1] == 1])
    factor = (chart.get("tempo_bpm") or 0) / (60 / np.median(np.diff(marked[:, 0])))
    hits = np.abs(factor / np.array([1, 2, 3, 1 / 2, 1 / 3]) - 1) < TEMPO_TOLERANCE
    yield "tempo", hits[0]
    yield "tempo, or 2 or 3 times off", hits.any()
    if key and (named := chart.get("key")):
        tonic = FROM_A[(mir_eval.chord.pitch_class_to_semitone(named.rstrip("m")) + 3) % 12]
        yield "key", mir_eval.key.weighted_score(key, f"{tonic} {'minor' if named[-1] == 'm' else 'major'}")
    elif key:
        yield "key", 0


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sets, estimates = map(Path, sys.argv[1:])
    print(f"| set | {' | '.join(COLUMNS)} |\n|{'---|' * (1 + len(COLUMNS))}")
    for truth_of in (gtzan, rwc_midi):
        columns = defaultdict(list)
        for path in sorted((estimates / truth_of.__name__).glob("*.json")):
            for name, score in scores(truth_of(sets, path.stem), json.loads(path.read_text())):
                columns[name].append(score)
        cells = (f"{100 * np.mean(columns[name]):.1f}" if columns[name] else "" for name in COLUMNS)
        print(f"| {truth_of.__name__} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
