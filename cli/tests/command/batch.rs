//! Many files in one run, and where results go.

use crate::support::{DEMO, Scratch, text};

#[test]
fn a_bad_file_stops_no_other() {
    let scratch = Scratch::new();
    scratch.write("bad.wav", "not audio");
    scratch.write("last.wav", scratch.read(DEMO));
    let message = scratch.fails(
        &format!("analyze {DEMO} bad.wav last.wav --format lab --out-dir new/out"),
        1,
    );
    assert!(
        message.contains("bad.wav: not an audio file") && message.contains("1 of 3 files failed"),
        "{message}"
    );
    assert_eq!(scratch.names_in("new/out"), ["demo.lab", "last.lab"]);
    assert_eq!(scratch.labels("new/out/last.lab"), scratch.chords(DEMO));
}

#[test]
fn inputs_with_the_same_stem_keep_their_own_results() {
    let scratch = Scratch::new();
    let bytes = scratch.read(DEMO);
    scratch.write("a/song.flac", &bytes);
    scratch.write("b/Song.wav", &bytes[..bytes.len() / 2]);
    let (_, remarks) = scratch.warns("analyze a/song.flac b/Song.wav --format lab --out-dir out");
    assert!(remarks.contains("Song-2.lab"), "{remarks}");
    assert_eq!(scratch.names_in("out"), ["Song-2.lab", "song.lab"]);
    let end = |name| scratch.labels(name).last().unwrap().end;
    assert!(end("out/Song-2.lab") < end("out/song.lab") - 1.0);
}

#[test]
fn an_output_never_replaces_an_input() {
    let scratch = Scratch::new();
    scratch.write("music/take.wav", scratch.read(DEMO));
    let message = scratch.fails(
        "analyze music/take.wav --format wav-cues --out-dir music/../music",
        1,
    );
    assert!(message.contains("would replace an input"), "{message}");
    assert!(scratch.read("music/take.wav") == scratch.read(DEMO));
}

#[test]
fn a_place_that_cannot_be_written_is_an_error() {
    let scratch = Scratch::new();
    let message = scratch.fails(&format!("analyze {DEMO} --out-dir {DEMO}"), 1);
    assert!(message.contains("could not create the folder"), "{message}");
    scratch.write("out/demo.lab/occupied", "");
    let message = scratch.fails(&format!("analyze {DEMO} --format lab --out-dir out"), 1);
    assert!(message.contains("demo.lab"), "{message}");
    assert_eq!(scratch.names_in("out"), ["demo.lab"]);
}

#[test]
fn several_files_are_printed_in_order_as_text_and_in_no_other_format() {
    let scratch = Scratch::new();
    scratch.write("again", scratch.read(DEMO));
    let one = scratch.succeeds("analyze again");
    assert_eq!(
        scratch.succeeds(&format!("analyze {DEMO} again")),
        format!("{DEMO}\n{one}\nagain\n{one}\n")
    );
    assert!(
        scratch
            .fails(&format!("analyze {DEMO} again --format json"), 1)
            .contains("--out-dir")
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = scratch
        .command(&format!("analyze {DEMO}"))
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), text(&output.stderr)),
        (Some(0), String::new())
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let scratch = Scratch::new();
    let full = std::fs::File::options()
        .write(true)
        .open("/dev/full")
        .unwrap();
    let output = scratch
        .command(&format!("analyze {DEMO}"))
        .stdout(full)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(text(&output.stderr).contains("could not write to standard output"));
}

#[test]
fn a_folder_gives_its_audio_files_in_their_tree() {
    let scratch = Scratch::new();
    for name in ["a.ogg", "b/c/v1.2.OGG", "b/a.wav", "b/a.mp3"] {
        scratch.write(&format!("pack/{name}"), scratch.read(DEMO));
    }
    for name in ["notes.txt", "._a.ogg", ".trash/old.wav", "art/cover.png"] {
        scratch.write(&format!("pack/{name}"), "not audio");
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", scratch.path("pack/b/up")).unwrap();
    // The second run must not take the first one's WAV files for music.
    for _ in 0..2 {
        let (_, remarks) = scratch.warns("analyze pack --format wav-cues --out-dir pack/out");
        assert_eq!(remarks.lines().count(), 1, "{remarks}");
        assert_eq!(scratch.names_in("pack/out"), ["a.wav", "b"]);
        assert_eq!(scratch.names_in("pack/out/b"), ["a-2.wav", "a.wav", "c"]);
        assert_eq!(scratch.names_in("pack/out/b/c"), ["v1.2.wav"]);
    }
    assert!(
        scratch
            .fails("analyze pack/art", 1)
            .contains("holds no audio files")
    );
}
