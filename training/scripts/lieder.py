#!/usr/bin/env python3
"""Turn When in Rome's analysed songs into MIDI and labels: lieder.py LIEDER_CORPUS_DIR OUT_DIR

The files are laid out like POP909's, with the voice on channel 2. Winterreise is left out, because
it is an evaluation set, and so is any song whose analysis does not fit its notes.
"""

import sys
import zipfile
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import mido
import music21

TICKS = 480
QUARTER_SECONDS = 0.6
LEAST_FIT = 0.75  # the share of the piano's notes that lie in the analysed chord
NAMES = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")
DEGREES = ("1", "b2", "2", "b3", "3", "4", "b5", "5", "b6", "6", "b7", "7")
QUALITIES = {
    (0, 4, 7): "maj",
    (0, 3, 7): "min",
    (0, 3, 6): "dim",
    (0, 4, 8): "aug",
    (0, 5, 7): "sus4",
    (0, 4, 7, 10): "7",
    (0, 3, 7, 10): "min7",
    (0, 4, 7, 11): "maj7",
    (0, 3, 6, 9): "dim7",
    (0, 3, 6, 10): "hdim7",
    (0, 2, 4, 7, 10): "9",
    (0, 1, 4, 7, 10): "7(b9)",
}


class Note(NamedTuple):
    start: float  # in quarter notes
    end: float
    key: int
    sung: bool


def key_of(pitch: ElementTree.Element) -> int:
    natural = NAMES.index(pitch.findtext("step", "C"))
    return natural + int(float(pitch.findtext("alter", "0"))) + 12 * (int(pitch.findtext("octave", "4")) + 1)


def read_part(part: ElementTree.Element) -> tuple[list[Note], dict[str, float]]:
    """The notes, and where each numbered bar starts. music21 would take thirty times as long."""
    notes: list[Note] = []
    bars: dict[str, float] = {}
    sung, divisions, bar_end, start = part.find(".//lyric") is not None, 1, 0.0, 0.0
    for bar in part.iter("measure"):
        now = bar_end
        bars.setdefault(bar.get("number", ""), now)
        for item in bar:
            divisions = int(item.findtext("divisions", divisions))
            length = int(item.findtext("duration", "0")) / divisions
            if item.find("chord") is None:
                start, now = now, now + (-length if item.tag == "backup" else length)
            bar_end = max(bar_end, now)
            if (pitch := item.find("pitch")) is None or not length:
                continue
            note = Note(start, start + length, key_of(pitch), sung)
            tied = (at for at, held in enumerate(notes) if held.key == note.key and abs(held.end - note.start) < 0.01)
            if item.find("tie[@type='stop']") is not None and (at := next(tied, None)) is not None:
                notes[at] = notes[at]._replace(end=note.end)
            else:
                notes.append(note)
    return notes, bars


def read_score(path: Path) -> tuple[list[Note], dict[str, float]]:
    with zipfile.ZipFile(path) as archive:
        name = next(name for name in archive.namelist() if name.endswith("xml") and "META-INF" not in name)
        parts = [read_part(part) for part in ElementTree.fromstring(archive.read(name)).iter("part")]
    return [note for notes, _ in parts for note in notes], parts[-1][1]


def harte(numeral: music21.roman.RomanNumeral) -> str:
    root, bass = numeral.root().pitchClass, numeral.bass().pitchClass
    quality = QUALITIES.get(tuple(sorted({(pitch.pitchClass - root) % 12 for pitch in numeral.pitches})))
    if quality is None:
        return "X"
    # These chords are symmetric, so players name them by their bass.
    root = bass if quality in {"dim7", "aug"} else root
    return f"{NAMES[root]}:{quality}/{DEGREES[(bass - root) % 12]}"


def convert(folder: Path, out: Path) -> None:
    notes, bars = read_score(folder / "score.mxl")
    analysis = music21.converter.parse(folder / "analysis.txt", format="romantext", forceSource=True)
    numerals = analysis.recurse().getElementsByClass(music21.roman.RomanNumeral)
    starts = {bars[str(chord.measureNumber)] + chord.offset: chord for chord in numerals if chord.measureNumber}
    spans = [(start, end, starts[start]) for start, end in pairwise([*sorted(starts), max(n.end for n in notes)])]
    fits = []
    for start, end, chord in spans:
        classes = set(chord.pitchClasses)
        fits += [note.key % 12 in classes for note in notes if start <= note.start + 0.01 < end and not note.sung]
    if sum(fits) <= LEAST_FIT * len(fits):
        raise ValueError("the analysis does not fit the notes")

    lines = [
        f"{a * QUARTER_SECONDS:.3f}\t{b * QUARTER_SECONDS:.3f}\t{harte(chord)}\n" for a, b, chord in spans if b > a
    ]

    ons = [(round(note.start * TICKS), 80, note) for note in notes]
    offs = [(round(note.end * TICKS), 0, note) for note in notes]
    track, last = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=round(QUARTER_SECONDS * 1e6))]), 0
    for tick, velocity, note in sorted(ons + offs):
        track.append(
            mido.Message("note_on", channel=int(note.sung), note=note.key, velocity=velocity, time=tick - last)
        )
        last = tick
    mido.MidiFile(ticks_per_beat=TICKS, tracks=[track]).save(out.with_suffix(".mid"))
    out.with_suffix(".lab").write_text("".join(lines))


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    corpus, out = map(Path, sys.argv[1:])
    out.mkdir(parents=True, exist_ok=True)
    folders = [path.parent for path in sorted(corpus.rglob("analysis.txt")) if "Winterreise" not in str(path)]
    for number, folder in enumerate(folders):
        try:
            if not (out / f"{number:03}.lab").exists():
                convert(folder, out / f"{number:03}")
        except (KeyError, ValueError, FileNotFoundError, music21.exceptions21.Music21Exception) as error:
            print(f"left out {folder.name}: {error!r}", file=sys.stderr)


if __name__ == "__main__":
    main()
