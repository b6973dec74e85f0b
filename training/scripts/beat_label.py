#!/usr/bin/env python3
"""Model-label the beats of recordings that were made to a click.

Two listeners hear each recording: BeatNet, and our own network by `concord-train beats --listen`.
One tempo is fitted to both over the whole piece, so the passages that are clear to them label those
that are not. A recording with such a grid becomes OUT/<name>.beats and a link, OUT/<name>.wav.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from beat_teacher import HOP, RATE, BeatNet
from scipy.fft import rfft
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, uniform_filter1d
from scipy.special import expit

FRAME_RATE = RATE / HOP
PERIODS = (60 * FRAME_RATE / 200, 60 * FRAME_RATE / 58)  # in frames
LEVELS = (1 / 3, 1 / 2, 2 / 3, 3 / 4, 1, 4 / 3, 3 / 2, 2, 3)
SHORTEST_FRAMES = 1000
USUAL_PERIOD = 60 * FRAME_RATE / 110
OCTAVE_COST = 0.15  # of the fit, an octave away from that
LEAST_FIT = 0.55
LEAST_LEAD = 0.06  # over the next best grid
LEAST_BAR_LEAD = 0.8  # in nats a bar


@dataclass
class Opinion:
    """One listener's, for each frame."""

    chance: np.ndarray
    bar_logit: np.ndarray

    @classmethod
    def of(cls, logits: np.ndarray) -> "Opinion":
        """The chances are scaled to their usual peak, so that a timid listener counts as much as a bold one."""
        chance = gaussian_filter1d(expit(logits[:, 0]), 0.8)
        return cls(chance / max(np.quantile(chance, 0.98), 0.15), logits[:, 1])

    def __getitem__(self, frames: slice) -> "Opinion":
        return Opinion(self.chance[frames], self.bar_logit[frames])

    def fit(self, beats: np.ndarray) -> float:
        """A soft F-measure of the beats against this listener's peaks."""
        highest = maximum_filter1d(self.chance, 5)
        peaks = self.chance[self.chance == maximum_filter1d(self.chance, 9)]
        return float(2 * at(highest, beats).sum() / (len(beats) + peaks.sum()))


def at(curve: np.ndarray, frames: np.ndarray) -> np.ndarray:
    return np.interp(frames, np.arange(len(curve)), curve)


def sharpest_period(chance: np.ndarray) -> float:
    """The period whose first four harmonics are strongest, which may be at any metrical level."""
    size = 1 << 19
    spectrum = np.abs(rfft(chance - chance.mean(), size))
    rates = np.arange(int(size / PERIODS[1]), int(size / PERIODS[0]))
    return float(size / rates[np.sum([spectrum[harmonic * rates] for harmonic in (1, 2, 3, 4)], axis=0).argmax()])


def grids(chance: np.ndarray, period: float) -> list[np.ndarray]:
    """The beats at the best phase, and those between them."""
    phases, beats = np.arange(0, period, 0.125), np.arange(0, len(chance), period)
    phase = phases[at(chance, phases[:, None] + beats).sum(axis=1).argmax()]
    return [np.arange(first % period, len(chance) - 1, period) for first in (phase, phase + period / 2)]


def best_grid(ours: Opinion, theirs: Opinion) -> np.ndarray | None:
    chance = ours.chance + theirs.chance
    periods = sharpest_period(chance) * np.array(LEVELS)
    rivals = [grid for period in periods if PERIODS[0] <= period <= PERIODS[1] for grid in grids(chance, period)]
    if not rivals:
        return None
    fits = np.array([(ours.fit(grid) + theirs.fit(grid)) / 2 for grid in rivals])
    fits -= OCTAVE_COST * np.log2([(grid[1] - grid[0]) / USUAL_PERIOD for grid in rivals]) ** 2
    second, best = fits.argsort()[-2:]
    if fits[best] < LEAST_FIT or fits[best] - fits[second] < LEAST_LEAD:
        return None
    # Ours learnt from exact times, so it has the last word on them.
    shifts = np.arange(-1.5, 1.6, 0.125)
    beats = rivals[best] + shifts[at(ours.chance, shifts[:, None] + rivals[best]).sum(axis=1).argmax()]
    return beats if keeps_time(chance, beats) else None


def keeps_time(chance: np.ndarray, beats: np.ndarray) -> bool:
    """Whether no stretch is heard clearly ahead of the beats or behind them, nor half of all between them."""
    period = beats[1] - beats[0]
    shifts = np.arange(-period / 4, 3 * period / 4, 0.5)
    heard = uniform_filter1d(at(chance, shifts[:, None] + beats), 16, axis=1)
    best, on_beats = shifts[heard.argmax(axis=0)], heard[abs(shifts) <= 1].max(axis=0)
    elsewhere = (heard.max(axis=0) > 0.5) & (on_beats < 0.75 * heard.max(axis=0))
    off_beat = abs(best - period / 2) < 1.5
    return bool(np.mean(elsewhere & ~off_beat) < 0.06 and np.mean(elsewhere) < 0.25)


def positions(beats: np.ndarray, ours: Opinion, theirs: Opinion, changes: np.ndarray) -> np.ndarray:
    """Each beat's place in its bar, or 0 where that is in doubt."""
    changed = abs(changes[:, None] - beats).min(axis=0, initial=np.inf) < 0.4 * (beats[1] - beats[0])
    evidence = sum(0.5 * at(listener.bar_logit, beats).clip(-4, 4) for listener in (ours, theirs)) + 1.2 * changed
    numbers = np.arange(len(beats))
    meters = [(length, first) for length in (3, 4) for first in range(length)]
    gains = np.array([(numbers % length == first) * length * (evidence - evidence.mean()) for length, first in meters])
    second, best = gains.mean(axis=1).argsort()[-2:]
    if (gains[best] - gains[second]).mean() < LEAST_BAR_LEAD:
        return np.zeros(len(beats), int)
    length, first = meters[best]
    # One bar of another length moves all later bar lines, so each stretch must bear them out.
    return np.where(uniform_filter1d(gains, 48, axis=1).argmax(axis=0) == best, (numbers - first) % length + 1, 0)


def label(ours: Opinion, theirs: Opinion, changes: np.ndarray) -> list[tuple[float, int]]:
    """Frames and positions: of the whole piece or, if its tempo changes, of the first part that keeps one."""
    for parts in (1, 2, 4):
        length = len(ours.chance) // parts
        for start in range(0, parts * length, length) if length >= SHORTEST_FRAMES else ():
            listeners = ours[start : start + length], theirs[start : start + length]
            if (beats := best_grid(*listeners)) is None:
                continue
            # Nothing is known of the silence or the free introduction before the first beat, or after the last.
            first, last = np.flatnonzero(at(listeners[0].chance + listeners[1].chance, beats) > 0.5)[[0, -1]]
            beats = beats[first : last + 1]
            return list(zip(start + beats, positions(beats, *listeners, changes - start), strict=True))
    return []


def chord_changes(path: Path) -> np.ndarray:
    chords = [row for row in map(str.split, path.read_text().splitlines()) if row[2] != "X"]
    pairs = zip(chords, chords[1:], strict=False)
    return np.array([FRAME_RATE * float(after[0]) for before, after in pairs if before[2] != after[2]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", type=Path, help="the .wav and .lab files of model_label.py")
    parser.add_argument("heard", type=Path, help="our network's logits")
    parser.add_argument("cache", type=Path, help="where BeatNet's logits are kept")
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    for folder in (arguments.cache, arguments.out):
        folder.mkdir(parents=True, exist_ok=True)
    teacher, recordings, labelled = BeatNet(), sorted(arguments.recordings.glob("*.wav")), []
    for audio in recordings:
        if not (kept := arguments.cache / f"{audio.stem}.f32").exists():
            teacher.hear(soundfile.read(audio, dtype="float32")[0]).astype("<f4").tofile(kept.with_suffix(".partial"))
            kept.with_suffix(".partial").rename(kept)
        logits = [np.fromfile(path, "<f4").reshape(-1, 2) for path in (arguments.heard / kept.name, kept)]
        ours, theirs = (Opinion.of(rows[: min(map(len, logits))]) for rows in logits)
        if beats := label(ours, theirs, chord_changes(audio.with_suffix(".lab"))):
            link = arguments.out / audio.name
            link.unlink(missing_ok=True)
            link.symlink_to(audio.resolve())
            link.with_suffix(".beats").write_text("".join(f"{at / FRAME_RATE:.3f}\t{place}\n" for at, place in beats))
            labelled.append((beats[-1][0] - beats[0][0]) / FRAME_RATE)
    print(f"labelled {sum(labelled) / 3600:.1f} hours in {len(labelled)} of {len(recordings)} recordings")


if __name__ == "__main__":
    main()
