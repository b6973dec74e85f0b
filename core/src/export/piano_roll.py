"""Concord's chords for FL Studio's piano roll.

Put this file in Documents/Image-Line/FL Studio/Settings/Piano roll scripts. Open a pattern that
starts with the song, and choose the script under Tools > Scripts.
"""

import flpianoroll

PREFIX = "\u266a "
# What chord names are made of. A marker that has more in its name is the user's.
WORDS = ["N.C.", "maj", "Maj", "dim", "aug", "sus", "add", "no", "bass"]
SIGNS = "ABCDEFGIVivm#b/^(),?0123456789"
VELOCITY = 0.63

# Start and end in quarter notes, name, and MIDI notes.
CHORDS = []


def is_ours(name: str) -> bool:
    chord = name[len(PREFIX) :]
    for word in WORDS:
        chord = chord.replace(word, "m")
    return name.startswith(PREFIX) and chord != "" and chord.strip(SIGNS) == ""


def write_chords() -> None:
    score = flpianoroll.score
    for index in reversed(range(score.markerCount)):
        if is_ours(score.getMarker(index).name):
            score.deleteMarker(index)
    # Nothing tells our notes from the user's, so a pattern that has any gets only markers.
    with_notes = score.noteCount == 0
    for start, end, name, keys in CHORDS:
        first, last = round(start * score.PPQ), round(end * score.PPQ)
        marker = flpianoroll.Marker()
        marker.time, marker.name = first, PREFIX + name
        score.addMarker(marker)
        for key in keys if with_notes and last > first else []:
            note = flpianoroll.Note()
            note.number, note.time, note.length, note.velocity = key, first, last - first, VELOCITY
            score.addNote(note)


write_chords()
