#!/usr/bin/env python3
"""Fit the weights that name a key from chords: fit_keys.py BILLBOARD_DIR > core/src/chord/key_weights.rs

A logistic regression over the 24 keys, on excerpts of the McGill Billboard songs that keep one tonic.
The features are those of core/src/chord/key_finding.rs. Every fourth song is left out, and its score
goes to standard error. Needs numpy, scipy and mir_eval.
"""

import sys
import zlib
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import mir_eval
import numpy as np
from scipy.optimize import minimize

ROWS = ["major chords", "minor chords", "chords without a third"]
# For each tonic, the places of a row's twelve values from that tonic up.
ROTATIONS = (np.arange(12)[:, None] + np.arange(12)) % 12
MAJOR, MINOR, POWER = (np.eye(12)[list(tones)].sum(0) for tones in [(0, 4, 7), (0, 3, 7), (0, 7)])
# Minor songs are a fifth of Billboard, and about half of what producers make.
EXCERPTS = {False: 10, True: 36}
WEIGHT_DECAY = 3e-4


class Chord(NamedTuple):
    start: float
    end: float
    root: int
    label: str


@cache
def tones(label: str) -> np.ndarray:
    """From the root up, without the bass."""
    return np.maximum(mir_eval.chord.encode(label.split("/")[0], reduce_extended_chords=True)[1], 0)


def read_chords(path: Path) -> list[Chord]:
    chords: list[Chord] = []
    for start, end, label in (line.split() for line in path.read_text().splitlines()):
        if chords and chords[-1].label == label and chords[-1].end == float(start):
            chords[-1] = chords[-1]._replace(end=float(end))
        elif label not in "NX":
            root = mir_eval.chord.pitch_class_to_semitone(label.split(":")[0])
            chords.append(Chord(float(start), float(end), root, label))
    return chords


def is_minor(chords: list[Chord], tonic: int) -> bool:
    """Billboard gives no mode: the tonic chord's third decides, and the other chords break a tie."""
    lead = 0.0
    for chord in chords:
        notes = np.roll(tones(chord.label), chord.root - tonic)
        own = notes[4] - notes[3] * (1 - notes[4]) if chord.root == tonic else 0
        lead += (chord.end - chord.start) * (own + 0.2 * (notes[4] - notes[3]))
    return lead < 0


def harmony(root: int, notes: np.ndarray) -> np.ndarray:
    """The three ROWS by root, then the notes."""
    rows = np.zeros((4, 12))
    rows[0 if notes[4] else 1 if notes[3] else 2, root] = 1
    rows[3] = notes[ROTATIONS[-root]]
    return rows


def as_heard(chords: list[Chord], random: np.random.Generator) -> np.ndarray:
    """With a recogniser's doubts about thirds and roots, and now and then as power chords."""
    power, doubt = random.random() < 0.1, random.choice([0.01, 0.1, 0.25])
    heard = []
    for chord in chords:
        notes = tones(chord.label)
        step = [0, 0, 5, 7, 9 if notes[4] else 3, int(random.integers(12))][random.integers(6)]
        minor = notes[4] if step == 0 else random.random() < 0.35
        played = harmony(chord.root, POWER if power else notes)
        other = harmony((chord.root + step) % 12, POWER if power else MINOR if minor else MAJOR)
        heard.append(played + random.beta(0.5, 0.5 / doubt - 0.5) * (other - played))
    return np.array(heard)


def opening(chords: list[Chord]) -> list[bool]:
    """Whether the first chord is whole, and whether the music is a loop that starts with it."""
    runs = [list(run) for _, run in groupby(chords, lambda chord: chord.root)]
    roots = [run[0].root for run in runs]
    lengths = [sum(chord.end - chord.start for chord in run) for run in runs]
    again = [length for root, length in zip(roots[1:], lengths[1:], strict=True) if root == roots[0]]
    whole = lengths[0] >= 0.85 * (min(again) if again else np.median(lengths))
    periods = range(2, min(8, (len(roots) + 1) // 2) + 1)
    loops = any(np.mean(np.equal(roots[period:], roots[:-period])) >= 0.9 for period in periods)
    return [whole, whole and loops]


def features(heard: np.ndarray, chords: list[Chord]) -> np.ndarray:
    """A row for each tonic."""
    lengths = np.array([chord.end - chord.start for chord in chords])
    shares = np.tensordot(lengths / lengths.sum(), heard, 1)
    rows = np.concatenate([shares, np.sqrt(shares)])[:, ROTATIONS].transpose(1, 0, 2).reshape(12, -1)
    whole, loop = opening(chords)
    return np.hstack([rows, heard[0, :3].T * whole, heard[0, :3].T * loop, heard[-1, :3].T, np.ones((12, 1))])


def excerpts(folder: Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Their features, their keys, and whether each is left out."""
    random, titles, found = np.random.default_rng(0), set(), []
    for path in sorted(folder.glob("[0-9]*.txt")):
        lines = path.read_text().splitlines()
        title = " ".join(lines[:2]).lower()
        tonics = {line.split(":")[1].strip() for line in lines if line.startswith("# tonic")}
        if title in titles or len(tonics) > 1:
            continue
        titles.add(title)
        song, tonic = read_chords(path.with_suffix(".lab")), mir_eval.chord.pitch_class_to_semitone(tonics.pop())
        minor = is_minor(song, tonic) if song else False
        for number in range(EXCERPTS[minor] if song else 0):
            start = random.uniform(song[0].start, song[-1].end) if number % 2 else song[0].start
            end = start + (random.choice([10, 16, 24, 30, 30, 60]) if number % 10 else np.inf)
            cut = (chord._replace(start=max(chord.start, start), end=min(chord.end, end)) for chord in song)
            if chords := [chord for chord in cut if chord.end - chord.start > 0.2]:
                left_out = zlib.crc32(title.encode()) % 4 == 0
                found.append((features(as_heard(chords, random), chords), tonic + 12 * minor, left_out))
    inputs, keys, left = zip(*found, strict=True)
    return np.array(inputs), np.array(keys), np.array(left)


def scores(inputs: np.ndarray, weights: np.ndarray) -> np.ndarray:
    flat = inputs.reshape(-1, inputs.shape[2]) @ weights.reshape(2, -1).T
    return flat.reshape(-1, 12, 2).transpose(0, 2, 1).reshape(-1, 24)


def fit(inputs: np.ndarray, keys: np.ndarray) -> np.ndarray:
    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        chances = np.exp(scores(inputs, weights))
        chances /= chances.sum(1, keepdims=True)
        value = -np.log(chances[np.arange(len(keys)), keys]).mean()
        errors = (chances - np.eye(24)[keys]).reshape(-1, 2, 12).transpose(1, 0, 2).reshape(2, -1)
        slope = errors @ inputs.reshape(-1, inputs.shape[2]) / len(keys)
        return value + WEIGHT_DECAY * weights @ weights, slope.ravel() + 2 * WEIGHT_DECAY * weights

    return minimize(loss, np.zeros(2 * inputs.shape[2]), jac=True, method="L-BFGS-B", tol=1e-6).x


def print_rust(weights: np.ndarray) -> None:
    def row(values: np.ndarray) -> str:
        return "[" + ", ".join(str(round(100 * value)) for value in values) + "]"

    print("//! Written by `training/scripts/fit_keys.py`, from the McGill Billboard songs (CC0).\n")
    print("/// How much each feature speaks for a key, in hundredths of a nat.\npub struct Weights {")
    print(f"    /// By semitones above the tonic: the share of {', '.join(ROWS)},")
    print("    /// and notes; then the square roots of those four.\n    pub shares: [[i16; 12]; 8],")
    print("    /// The tonic, as each of the three kinds of chord: opening whole, opening a loop, and closing.")
    print("    pub ends: [[i16; 3]; 3],\n    pub bias: i16,\n}\n")
    print("/// For major keys, then for minor ones.\npub const WEIGHTS: [Weights; 2] = [")
    for mode in weights.reshape(2, -1):
        print("    Weights {\n        shares: [")
        for values in mode[:96].reshape(8, 12):
            print(f"            {row(values)},")
        print(f"        ],\n        ends: [{', '.join(row(values) for values in mode[96:105].reshape(3, 3))}],")
        print(f"        bias: {round(100 * mode[105])},\n    }},")
    print("];")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit("usage: fit_keys.py BILLBOARD_DIR")
    inputs, keys, left_out = excerpts(Path(sys.argv[1]))
    weights = fit(inputs[~left_out], keys[~left_out])
    right = scores(inputs[left_out], weights).argmax(1) == keys[left_out]
    print(f"{right.mean():.1%} of {len(right)} excerpts that were left out get their key", file=sys.stderr)
    print_rust(weights)


if __name__ == "__main__":
    main()
