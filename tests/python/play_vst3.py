"""Plays a file through the VST3 in a real host, and writes out the plugin's saved state.

Usage: play_vst3.py dawdreamer|pedalboard BUNDLE AUDIO STATE

It fails if the audio changes, or if the state does not survive a new instance.
"""

import re
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Audio = NDArray[np.float32]

JUCE_DIGITS = ".ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+"


def plugin_state(saved: bytes) -> bytes:
    """Both hosts wrap the state in XML, in JUCE's own little-endian base 64."""
    found = re.search(rb"<IComponent>(\d+)\.([^<]*)<", saved)
    assert found, "the host saved no state"
    bits = "".join(f"{JUCE_DIGITS.index(chr(digit)):06b}" for digit in found[2][::-1])
    return int(bits, 2).to_bytes(int(found[1]), "little")


def in_dawdreamer(bundle: str, stereo: Audio, rate: int, scratch: Path) -> bytes:
    import dawdreamer  # type: ignore[import-untyped]

    engine = dawdreamer.RenderEngine(rate, 512)
    engine.set_bpm(90.0)
    source = engine.make_playback_processor("source", stereo)
    plugin = engine.make_plugin_processor("concord", bundle)
    engine.load_graph([(source, []), (plugin, ["source"])])
    engine.render(stereo.shape[1] / rate)
    plugin.save_state(str(scratch))
    state = plugin_state(scratch.read_bytes())
    output = engine.get_audio()
    assert output.shape[1] >= stereo.shape[1] - 1
    assert np.array_equal(output, stereo[:, : output.shape[1]])

    reopened = engine.make_plugin_processor("reopened", bundle)
    reopened.load_state(str(scratch))
    reopened.save_state(str(scratch))
    assert plugin_state(scratch.read_bytes()) == state
    return state


def in_pedalboard(bundle: str, stereo: Audio, rate: int) -> bytes:
    import pedalboard

    plugin = pedalboard.VST3Plugin(bundle)
    for audio in (stereo, stereo[:1], stereo):
        assert plugin(audio, rate).tobytes() == audio.tobytes()
    return plugin_state(plugin.raw_state)


def main(host: str, bundle: str, audio: str, state: str) -> None:
    from pedalboard.io import AudioFile

    with AudioFile(audio) as file:
        samples, rate = file.read(file.frames), int(file.samplerate)
    stereo = np.ascontiguousarray([samples[0], samples[-1] * np.float32(0.5)])
    if host == "dawdreamer":
        saved = in_dawdreamer(bundle, stereo, rate, Path(state))
    else:
        saved = in_pedalboard(bundle, stereo, rate)
    Path(state).write_bytes(saved)


if __name__ == "__main__":
    main(*sys.argv[1:])
