#!/usr/bin/env python3
"""Make clips without a pulse, so that the beat network does not imagine one in every sound.

They are noise, speech at many pitches and paces, and the voices and sound effects of games.
Each is OUT/<number>.wav with an empty <number>.beats.
"""

import argparse
from pathlib import Path

import numpy as np
import soundfile
import soxr
from scipy.fft import irfft, rfft

RATE = 16_000
SAMPLES = 20 * RATE
CLIPS = 400
LONGEST_EFFECT = 3.0  # seconds; longer ones may be jingles
LARGEST_EFFECT = 100_000  # bytes

Random = np.random.Generator


def wandering(count: int, knots: int, decibels: float, random: Random) -> np.ndarray:
    gains = 10 ** (random.normal(0, decibels, knots) / 20)
    return np.interp(np.linspace(0, knots - 1, count), range(knots), gains)


def noise(random: Random) -> np.ndarray:
    spectrum = rfft(random.standard_normal(SAMPLES, np.float32))
    spectrum *= (np.arange(len(spectrum)) + 500.0) ** -random.uniform(0, 1.2)
    samples = irfft(spectrum) * wandering(SAMPLES, int(random.integers(2, 12)), random.choice([0, 0, 5]), random)
    return samples / samples.std()


def sequence(files: list[Path], longest: float, random: Random) -> np.ndarray:
    """Different sounds one after another, all at one pitch, with gaps of any length."""
    speed, parts = np.exp(random.uniform(-0.35, 0.2)), [np.zeros(1)]
    for at in random.permutation(len(files))[:60]:
        if sum(map(len, parts)) > SAMPLES:
            break
        try:
            sound, rate = soundfile.read(files[at], dtype="float32", always_2d=True)
        except soundfile.LibsndfileError:
            continue
        if 0 < len(sound) < longest * rate:
            parts.append(soxr.resample(sound.mean(axis=1), rate * speed, RATE, "LQ"))
            parts.append(np.zeros(int(RATE * random.exponential(0.15))))
    samples = np.concatenate([*parts, np.zeros(SAMPLES)])[:SAMPLES]
    # Distortion gives telephone speech the highs that it lacks.
    samples = np.tanh(samples * random.choice([0.1, 0.1, 0.7]) / (samples.std() + 1e-6))
    return samples / (samples.std() + 1e-6) + noise(random) * 10 ** random.uniform(-3, -0.8)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("speech", type=Path)
    parser.add_argument("games", type=Path)
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    prompts = [path for path in sorted(arguments.speech.rglob("*.wav")) if path.stat().st_size > 30_000]
    folders: dict[Path, list[Path]] = {}
    for path in sorted([*arguments.games.rglob("*.ogg"), *arguments.games.rglob("*.wav")]):
        if not path.is_symlink() and path.stat().st_size < LARGEST_EFFECT:
            folders.setdefault(path.parent, []).append(path)
    effects = [files for files in folders.values() if len(files) >= 15]
    for number in range(CLIPS):
        random = np.random.default_rng(number)
        if number % 5 == 0:
            samples = noise(random)
        elif number % 5 <= 2:
            samples = sequence(prompts, 20, random)
        else:
            samples = sequence(effects[random.integers(len(effects))], LONGEST_EFFECT, random)
        soundfile.write(arguments.out / f"{number}.wav", 0.9 * samples / np.abs(samples).max(), RATE)
        (arguments.out / f"{number}.beats").touch()


if __name__ == "__main__":
    main()
