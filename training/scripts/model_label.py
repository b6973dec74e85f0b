#!/usr/bin/env python3
"""Model-label freely licensed recordings for training.

Each recording becomes OUT/<name>.wav, with the mean opinion of two teachers in <name>.soft
(see docs/training.md) and their triads in <name>.lab, X where they are unsure. Recordings that are
done already are skipped, so a stopped run goes on.
"""

import argparse
import itertools
import re
import zlib
from pathlib import Path

import librosa
import numpy as np
import soundfile
from scipy.ndimage import uniform_filter1d
from teachers import HOP, RATE, Crema, Jiang, transform

SHORTEST_SECONDS = 40  # shorter files are jingles and sound effects
EDGE_SECONDS = 15  # an intro or a fade, skipped where there is enough besides
NAMES = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")
NO_CHORD = 12
SUFFIXES = {".ogg", ".opus", ".mp3", ".wav"}


def soft_targets(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The teachers' mean given that there is a chord, and in a last column how far to trust it.

    Both also say "no chord" of quiet passages and of arpeggios, so that answer teaches nothing.
    """
    roots, basses, tones = np.hsplit((first + second) / 2, [13, 26])
    chord = 1 - roots[:, [NO_CHORD]]
    for notes in (roots, basses):
        notes[:, NO_CHORD] = 0
        notes /= notes.sum(axis=1, keepdims=True) + 1e-9
    agreement = np.sqrt(first[:, :NO_CHORD] * second[:, :NO_CHORD]).sum(axis=1, keepdims=True)
    trust = (2 * uniform_filter1d(agreement, 5, axis=0) - 0.8).clip(0, 1)
    return np.hstack([roots, basses, np.minimum(tones / (chord + 1e-6), 1), trust])


def triads(targets: np.ndarray) -> str:
    def name(row: np.ndarray) -> str:
        root = int(row[:NO_CHORD].argmax())
        minor = row[26 + (root + 3) % 12] > row[26 + (root + 4) % 12]
        return f"{NAMES[root]}:{'min' if minor else 'maj'}" if row[root] * row[-1] > 0.4 else "X"

    lines, start, step = [], 0, 2 * HOP / RATE
    for label, run in itertools.groupby(map(name, uniform_filter1d(targets, 5, axis=0))):
        end = start + len(list(run))
        lines.append(f"{max(start - 0.5, 0) * step:.3f}\t{(end - 0.5) * step:.3f}\t{label}\n")
        start = end
    return "".join(lines)


def seconds_of(path: Path) -> float:
    if path.suffix not in SUFFIXES or path.is_symlink() or path.stat().st_size < 250_000:
        return 0
    try:
        return float(soundfile.info(path).duration)
    except soundfile.LibsndfileError:  # such as a film in an Ogg file
        return 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("music", type=Path, nargs="+")
    # Game music repeats itself, so more pieces teach more than longer ones.
    parser.add_argument("--seconds", type=float, default=100, help="the most to take of each piece")
    parser.add_argument("--endings", action="store_true", help="take them from the end")
    parser.add_argument("--without-crema", action="store_true", help="for `concord-train relabel` to add an opinion")
    arguments = parser.parse_args()
    out, folders, longest = arguments.out, arguments.music, arguments.seconds
    out.mkdir(parents=True, exist_ok=True)
    jiang, crema = Jiang(), None if arguments.without_crema else Crema()
    for folder, path in ((top, file) for top in folders for file in sorted(top.rglob("*"))):
        name = re.sub(r"\W", "_", f"{path.relative_to(folder).parts[0]}_{path.parent.name}_{path.stem}")
        if (out / f"{name}.lab").exists() or (seconds := seconds_of(path)) < SHORTEST_SECONDS:
            continue
        spare = max(seconds - longest, 0)
        offset = max(spare - EDGE_SECONDS, 0) if arguments.endings else min(spare, EDGE_SECONDS)
        samples, _ = librosa.load(path, sr=RATE, offset=offset, duration=longest, res_type="soxr_mq")
        spectrum = transform(samples)
        heard = jiang.hear(spectrum, zlib.crc32(name.encode()) + arguments.endings)
        targets = soft_targets(heard, crema.hear(spectrum) if crema else heard)
        soundfile.write(out / f"{name}.wav", samples / max(1.0, np.abs(samples).max()), RATE)
        (out / f"{name}.soft").write_bytes(np.round(255 * targets).astype(np.uint8).tobytes())
        (out / f"{name}.lab").write_text(triads(targets))
        print(name, flush=True)


if __name__ == "__main__":
    main()
