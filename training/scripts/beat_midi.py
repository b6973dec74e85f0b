#!/usr/bin/env python3
"""Render clips with exact beats from MIDI, to add the rhythms of real genres to our renderer's.

The sources are the grooves of the accompaniment generator `mma`, some with a drummer of the Groove
MIDI Dataset; songs whose notes lie on their own grid; and notes in free time, which have no beats.
Each clip is OUT/<name>.wav and <name>.beats. A source's name seeds its clips, and finished sources
are skipped, so a stopped run goes on.
"""

import argparse
import csv
import re
import struct
import subprocess
import tempfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import fluidsynth
import numpy as np
import soundfile
import symusic

RATE = 16_000
SECONDS = 20
GROOVES = Path("/usr/share/mma/lib")
CLIPS_PER_STYLE = 6
FREE_TIME_CLIPS = 120
CLIPS_PER_SONG = 3
BARS_PER_GROOVE = 28
DRUMS = 9  # General MIDI's channel
# The edges of the hi-hat and the rim of a tom have keys of their own on the drummers' kit.
GENERAL_DRUMS = {22: 42, 26: 46, 58: 43}
LEADS = [22, 26, 29, 30, 40, 52, 53, 53, 54, 54, 56, 59, 65, 66, 73, 85]

# The first pattern that a style's name matches gives its range of tempos; None leaves it out.
TEMPOS = {
    r"metronome|none|count|ending|intro|54|highfive|ballad68": None,
    r"128|68|slowrock": (52, 90),
    r"fastjazzwaltz|fastwaltz|vienese|frenchwaltz": (140, 200),
    r"waltz|34": (84, 170),
    r"ballad|bald|slow|lullaby|hymn|serenade|ambient|bolero|trip|mellow": (58, 96),
    r"bebop|fast|quickstep|charleston|gypsy|dixie|jive|bluegrass|broadway|showtune": (150, 230),
    r"dnb|punk|thr|twi": (145, 195),
    r"hip|rnb|r\+b|rb|reggae|16|funk|samba|quando": (72, 112),
    r"house|techno|trance|rave|dance|disco|boneym": (112, 145),
    r"jazz|swing|band|bog|salsa|mambo|ska|metal|mtl": (105, 195),
    r"": (80, 160),
}
PROGRESSIONS = [
    "C G Am F", "Am F C G", "C7 C7 C7 C7 F7 F7 C7 C7 G7 F7 C7 G7", "Dm7 G7 CM7 A7", "Am Am Dm E7", "C C F G",
    "Am7", "C7", "Am Am G G F F G G", "C C C C F F C C G G C C", "Em7 A7 Dm7 G7 CM7 FM7 Bm7b5 E7", "C Bb F C",
]  # fmt: skip

Random = np.random.Generator


@dataclass
class Part:
    """Notes as rows of start and length in beats, key and velocity."""

    program: int
    drums: bool
    volume: int
    notes: np.ndarray


@dataclass
class Passage:
    """Music that starts on a bar line. In free time it has no beats in a bar."""

    parts: list[Part]
    beats_per_bar: int
    bpm: float


def parts_of(score: symusic.Score, start: float, ticks_per_beat: float) -> list[Part]:
    parts = []
    for track in score.tracks:
        notes = track.notes.numpy()
        times = [(notes["time"] - start) / ticks_per_beat, notes["duration"] / ticks_per_beat]
        rows = np.column_stack([*times, notes["pitch"], notes["velocity"]])
        volume = max((control.value for control in track.controls if control.number == 7), default=100)
        parts.append(Part(track.program, track.is_drum, volume, rows[rows[:, 0] > -0.1]))
    return parts


def melody(random: Random, swung: bool) -> Part:
    """Phrases that push and drag against the beat, as a singer's do."""
    rows, beat, key = [], 0.0, 67
    while beat < 100:
        for _ in range(random.integers(3, 12)):
            length = random.choice([0.5, 0.5, 0.5, 1, 1, 1.5, 2] + ([] if swung else [0.25, 0.25, 0.75]))
            key = int(np.clip(key + random.integers(-4, 5), 55, 79))
            late = (1 / 6 if swung and beat % 1 else 0) + random.normal(0.02, 0.05)
            rows.append([beat + late, 0.9 * length, key, random.integers(70, 120)])
            beat += length
        beat = np.ceil(beat) + random.integers(1, 8) / 2
    return Part(int(random.choice(LEADS)), False, int(random.integers(85, 127)), np.array(rows))


def is_swung(parts: list[Part]) -> bool:
    within = np.concatenate([part.notes[:, 0] for part in parts]) % 1
    return bool(np.sum(abs(within - 2 / 3) < 0.06) > np.sum(abs(within - 1 / 2) < 0.06))


def drummers(folder: Path) -> Iterator[Passage]:
    """Stretches of the performances in 4/4, which were played to a click."""
    with (folder / "info.csv").open() as table:
        takes = [row for row in csv.DictReader(table) if (row["beat_type"], row["time_signature"]) == ("beat", "4-4")]
    for take in takes:
        score, bpm = symusic.Score(folder / take["midi_filename"]), float(take["bpm"])
        for note in score.tracks[0].notes:
            note.pitch = GENERAL_DRUMS.get(note.pitch, note.pitch)
        ticks = 16 * int(np.ceil(SECONDS * bpm / 60 / 16)) * score.tpq
        for stretch in range(min(3, score.end() // ticks)):
            yield Passage(parts_of(score, stretch * ticks, score.tpq), 4, bpm)


def groove_passages(style: Path, takes: list[Passage], random: Random) -> Iterator[Passage]:
    tempos = next(span for pattern, span in TEMPOS.items() if re.search(pattern, style.stem.lower()))
    text = style.read_text(errors="replace")
    names = re.findall(r"(?im)^\s*defgroove\s+(\S+)", text)
    grooves = [name for name in names if not re.search(r"(?i)intro|end|fill|break", name)]
    time = re.search(r"(?im)^\s*time\s+(\d)", text)
    if not (tempos and grooves and time):
        return
    quarters = int(time[1])
    lines = [f"RndSeed {random.integers(1, 1 << 30)}", f"Use {style}"]
    for groove in np.resize(random.permutation(grooves), CLIPS_PER_STYLE):
        lines += [f"Groove {groove}", f"Transpose {random.integers(-5, 7)}"]
        chords = np.array(random.choice(PROGRESSIONS).split())
        if random.random() < 0.25 and quarters == 4:
            lines += [f"{first} / {second}" for first, second in np.resize(chords, (BARS_PER_GROOVE, 2))]
        else:
            lines += list(np.resize(chords, BARS_PER_GROOVE))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "song.mma").write_text("\n".join(lines) + "\n")
        if subprocess.run(["mma", "song.mma"], cwd=folder, capture_output=True, check=False).returncode:
            print(f"left out: mma cannot play {style}")
            return
        score = symusic.Score(Path(folder, "song.mid"))
    bar_ticks = round(score.end() / score.tpq / (CLIPS_PER_STYLE * BARS_PER_GROOVE)) * score.tpq
    beats_per_bar = 2 if quarters == 6 else quarters
    for clip in range(CLIPS_PER_STYLE):
        parts = parts_of(score, clip * BARS_PER_GROOVE * bar_ticks, bar_ticks / beats_per_bar)
        bpm, swung = float(np.exp(random.uniform(*np.log(tempos)))), is_swung(parts)
        fitting = [take for take in takes if abs(take.bpm / bpm - 1) < 0.1 and is_swung(take.parts) == swung]
        if fitting and beats_per_bar == 4 and random.random() < 0.35:
            take = fitting[random.integers(len(fitting))]
            parts, bpm = [part for part in parts if not part.drums] + take.parts, take.bpm
        if random.random() < 0.7:
            parts.append(melody(random, swung))
        yield Passage(parts, beats_per_bar, bpm)


def free_passages(random: Random) -> Iterator[Passage]:
    """Notes and chords at random moments, as wind chimes and ambient pads have them."""
    parts = []
    for _ in range(random.integers(1, 4)):
        gap, voices = random.choice([0.4, 0.8, 1.5, 3]), random.choice([1, 1, 3, 4])
        starts = np.append(0, random.gamma(2, gap / 2, 120).cumsum()).repeat(voices)
        keys = 12 * random.integers(4, 7, len(starts)) + random.choice([0, 2, 4, 7, 9], len(starts))
        rows = [starts, np.full(len(starts), 2 * gap), keys, random.integers(50, 120, len(starts))]
        parts.append(Part(int(random.integers(104)), False, 110, np.column_stack(rows)))
    yield Passage(parts, 0, 60)


def song_passages(midi: bytes, random: Random) -> Iterator[Passage]:
    try:
        score = symusic.Score.from_midi(midi)
    except (RuntimeError, ValueError):
        return
    meters = {(meter.numerator, meter.denominator) for meter in score.time_signatures} or {(4, 4)}
    shapes = {(4, 4): (4, 1.0), (3, 4): (3, 1.0), (6, 8): (2, 1.5), (12, 8): (4, 1.5)}
    if len(meters) != 1 or (meter := meters.pop()) not in shapes:
        return
    beats_per_bar, quarters = shapes[meter]
    beat_ticks = score.tpq * quarters
    starts = np.concatenate([part.notes[:, 0] for part in parts_of(score, 0, beat_ticks)] or [np.zeros(0)])
    on_beats = starts[abs(starts - starts.round()) < 0.06].round().astype(int)
    # Music that was played into a sequencer freely, or shifted by a beat, does not follow its grid.
    if len(on_beats) < max(100, 0.25 * len(starts)) or np.bincount(on_beats % beats_per_bar).argmax():
        return
    bars = int(score.end() / beat_ticks / beats_per_bar)
    for clip in range(min(CLIPS_PER_SONG, bars // 12)):
        start = clip * max(12, bars // CLIPS_PER_SONG) * beats_per_bar * beat_ticks
        tempos = [tempo.qpm for tempo in score.tempos if tempo.time <= start + 4 * beat_ticks] or [120.0]
        if 55 <= (bpm := tempos[-1] / quarters * random.uniform(0.93, 1.07)) <= 205:
            yield Passage(parts_of(score, start, beat_ticks), beats_per_bar, bpm)


def songs(folder: Path) -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*.mid")):
        yield f"{path.relative_to(folder).parts[0]}_{path.stem}", path.read_bytes()
    for path in sorted(folder.rglob("*.wad")):
        archive = path.read_bytes()
        count, table = struct.unpack_from("<ii", archive, 4)
        for start, size, name in struct.iter_unpack("<ii8s", archive[table : table + 16 * count]):
            if archive[start : start + size].startswith(b"MThd"):
                yield f"{path.stem}_{name.rstrip(bytes(1)).decode()}", archive[start : start + size]


class Band:
    def __init__(self, fonts: list[Path], kits: list[Path]) -> None:
        self.synth = fluidsynth.Synth(gain=0.25, samplerate=RATE, **{"synth.chorus.active": 0, "synth.polyphony": 48})
        self.fonts, self.kits = ([self.synth.sfload(str(path)) for path in paths] for paths in (fonts, kits))

    def seat(self, channel: int, part: Part, random: Random) -> None:
        font = int(random.choice(self.fonts))
        if part.drums and self.kits and random.random() < 0.4:
            self.synth.program_select(channel, int(random.choice(self.kits)), 0, 0)
        elif part.drums:
            self.synth.program_select(channel, font, 128, int(random.choice([0, 0, 8, 16, 24, 25, 32])))
        else:
            relative = part.program // 8 * 8 + int(random.integers(8))
            self.synth.program_select(channel, font, 0, relative if random.random() < 0.3 else part.program)
        self.synth.cc(channel, 7, int(np.clip(part.volume * random.uniform(0.7, 1.15), 0, 127)))
        self.synth.cc(channel, 91, int(random.integers(10, 127)))

    def play(self, passage: Passage, random: Random) -> tuple[np.ndarray, np.ndarray]:
        """The samples, and the times of the beats."""
        drift = random.choice([0, 0, 0.004, 0.01]) * random.normal(size=128).cumsum() * 0.5
        beats = random.uniform(0.05, 0.5) + np.append(0, np.cumsum(60 / passage.bpm * np.exp(drift)))
        looseness = random.choice([0.001, 0.006, 0.012])
        without_drums = random.random() < 0.15 and not all(part.drums for part in passage.parts)
        self.synth.system_reset()
        self.synth.set_reverb(random.uniform(0.2, 0.85), 0.4, 0.5, random.uniform(0.3, 1.0))
        events, channel = [], DRUMS
        for part in passage.parts:
            notes = part.notes[part.notes[:, 0] < np.searchsorted(beats, SECONDS)]
            if not len(notes) or (part.drums and without_drums):
                continue
            channel += 1
            self.seat(channel, part, random)
            edges = np.interp([notes[:, 0], notes[:, 0] + notes[:, 1]], range(len(beats)), beats)
            starts, ends = edges + random.normal(0, looseness, len(notes))
            forces = np.clip(notes[:, 3] * random.normal(1, 0.08, len(notes)), 1, 127)
            for start, end, key, force in zip(starts, ends, notes[:, 2], forces, strict=True):
                events.append((start, channel, int(key), int(force)))
                events.append((max(end - 0.03, start + (0.3 if part.drums else 0.03)), channel, int(key), 0))
        blocks, done = [], 0
        for time, channel, key, force in [*sorted(event for event in events if event[0] < SECONDS), (SECONDS, 0, 0, 0)]:
            # The synthesiser starts notes only between its blocks of 64 samples.
            if (due := round(time * RATE / 64) * 64) > done:
                blocks.append(self.synth.get_samples(due - done))
                done = due
            self.synth.noteon(channel, key, force)
        samples = np.concatenate(blocks).reshape(-1, 2).mean(axis=1, dtype=np.float32)
        drive = random.choice([0.1, 0.3, 0.7]) / (samples.std() + 1.0)
        return 0.7 * np.tanh(drive * samples), beats[beats < SECONDS]


def sources(midi: list[Path], takes: list[Passage]) -> Iterator[tuple[str, Callable[[Random], Iterator[Passage]]]]:
    for style in sorted(GROOVES.glob("*/*.mma")):
        yield f"mma_{style.parent.name}_{style.stem}", partial(groove_passages, style, takes)
    for folder in midi:
        for name, song in songs(folder):
            yield name, partial(song_passages, song)
    for number in range(FREE_TIME_CLIPS):
        yield f"free_time_{number}", free_passages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--drummers", type=Path, required=True, help="the Groove MIDI Dataset")
    parser.add_argument("--songs", type=Path, nargs="+", required=True, help="folders with .mid files or .wad archives")
    parser.add_argument("--fonts", type=Path, nargs="+", required=True, help="General MIDI soundfonts")
    parser.add_argument("--kits", type=Path, nargs="+", default=[], help="soundfonts of drums alone")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    band = Band(arguments.fonts, arguments.kits)
    for source, passages in sources(arguments.songs, list(drummers(arguments.drummers))):
        name = re.sub(r"\W", "_", source)
        if (done := arguments.out / f"{name}.done").exists():
            continue
        random = np.random.default_rng(zlib.crc32(name.encode()))
        for clip, passage in enumerate(passages(random)):
            samples, beats = band.play(passage, random)
            if np.mean(np.abs(samples.reshape(SECONDS, -1)).max(axis=1) > 0.01) < 0.8:
                continue
            soundfile.write(arguments.out / f"{name}-{clip}.wav", samples, RATE)
            bar = passage.beats_per_bar
            rows = (f"{time:.3f}\t{index % bar + 1}\n" for index, time in enumerate(beats) if bar)
            (arguments.out / f"{name}-{clip}.beats").write_text("".join(rows))
        done.touch()


if __name__ == "__main__":
    main()
