//! Lead sheets, read back by other people's programs.

mod chordpro;
mod musicxml;
mod pdf;
#[path = "../support/mod.rs"]
mod support;

use concord_core::export::Format;
use concord_core::sheet::{Page, split_name, with_accidentals};
use concord_core::timeline::{Chart, Meter, Settings, TempoMap};

const SHEETS: [Format; 3] = [Format::MusicXml, Format::ChordPro, Format::Pdf];

/// Bars between `|`, each shared equally by its cells: a chord, or `.` for no change.
fn chords_of<'a>(bars: &'a str, tempo: &TempoMap) -> (Vec<(f64, &'a str)>, f64) {
    let (mut chords, mut end) = (Vec::new(), 0.0);
    for (cells, bar) in bars.split('|').zip(tempo.bars_from(0.0)) {
        let cells: Vec<_> = cells.split_whitespace().collect();
        let step = (bar.beats.end - bar.beats.start) / cells.len() as f64;
        let times = (0..).map(|at| tempo.seconds_at(bar.beats.start + f64::from(at) * step));
        chords.extend(times.zip(cells).filter(|(_, cell)| *cell != "."));
        end = tempo.seconds_at(bar.beats.end);
    }
    (chords, end)
}

fn chart_on(tempo: TempoMap, bars: &str, adjust: impl FnOnce(&mut Settings)) -> Chart {
    let (chords, end) = chords_of(bars, &tempo);
    support::chart(&chords, end, adjust, Some(tempo))
}

fn steady(meter: &str) -> TempoMap {
    TempoMap::constant(96.0, meter.parse().unwrap()).unwrap()
}

fn chart(bars: &str) -> Chart {
    chart_on(steady("4/4"), bars, |_| {})
}

/// A pickup, a change between beats, a held chord and a rest. Then it goes from F into A major,
/// from 4/4 into 3/4 and from 96 to 132 BPM, all at bar 6. The capo is at the third fret.
fn eventful() -> Chart {
    let meters = [(0.0, Meter::COMMON), (20.0, "3/4".parse().unwrap())];
    let tempo = TempoMap::from_steps(&[(0.0, 96.0), (20.0, 132.0)], &meters).unwrap();
    let bars = ". . . C7 | F | Dm7 . . Gm Bb/D . . . | . | N.C. C | A | D . E | F#m | A";
    let (chords, end) = chords_of(bars, &tempo);
    let change = tempo.seconds_at(20.0);
    let mut timeline = support::timeline(&chords, end, Some(tempo));
    timeline.set_key(0.0..change, "F".parse().unwrap());
    timeline.set_key(change..end, "A".parse().unwrap());
    let mut settings = Settings::default();
    settings.capo = 3;
    timeline.chart(&settings)
}

fn written(format: Format, chart: &Chart, page: &Page) -> Vec<u8> {
    let mut bytes = Vec::new();
    format.write_page(chart, page, &mut bytes).unwrap();
    bytes
}

#[test]
fn without_a_grid_bars_go_by_the_clock_and_the_sheet_says_so() {
    let chart = support::chart(&[(0.0, "C"), (3.0, "G")], 4.0, |_| {}, None);
    let text = |format| String::from_utf8(written(format, &chart, &Page::default())).unwrap();
    assert!(text(Format::ChordPro).contains("| C . . . | C . G . |."));
    let texts = [Format::ChordPro, Format::MusicXml].map(text);
    for text in texts.into_iter().chain(pdf::text(&chart, "")) {
        assert!(text.replace(' ', "").contains("eachbaristwoseconds"));
    }
}

#[test]
fn names_split_in_every_notation() {
    assert_eq!(split_name("Bbm7b5/Fb"), ("Bb", "m7b5", "/Fb"));
    assert_eq!(split_name("bVIImaj7"), ("bVII", "maj7", ""));
    assert_eq!(split_name("#ivdim/6"), ("#iv", "dim", "/6"));
    assert_eq!(split_name("b7^7/2"), ("b7", "^7", "/2"));
    assert_eq!(split_name("N.C."), ("", "N.C.", ""));
    assert_eq!(with_accidentals("Bb7#9/Ab"), "B♭7♯9/A♭");
    assert_eq!(with_accidentals("Eb(bass)"), "E♭(bass)");
}
