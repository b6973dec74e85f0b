//! MusicXML: one staff with a slash for each beat, under the chord symbols.

mod harmony;

use super::measure::{Measure, Run, Sheet, Signs};
use super::{BARS_PER_LINE, with_accidentals};
use crate::chord::Notation;
use crate::text::xml_text;
use std::io::{Result, Write};

/// Of a quarter note.
const DIVISIONS: usize = 96;
/// A staff is 7 mm high, and MusicXML measures in fortieths of that.
const TENTHS_PER_POINT: f32 = 25.4 / 72.0 * 40.0 / 7.0;
const MARGIN: u32 = 85;
/// By the power of two of their denominator.
const NOTE_TYPES: [&str; 7] = ["whole", "half", "quarter", "eighth", "16th", "32nd", "64th"];

pub fn write(sheet: &Sheet, output: &mut dyn Write) -> Result<()> {
    write_head(sheet, output)?;
    let pickups = usize::from(sheet.split_pickup().0.is_some());
    for (at, bar) in sheet.measures.iter().enumerate() {
        let before = at.checked_sub(1).map(|before| &sheet.measures[before]);
        let implicit = if at < pickups {
            " implicit=\"yes\""
        } else {
            ""
        };
        writeln!(output, "    <measure number=\"{}\"{implicit}>", bar.number)?;
        let mut elements = Vec::new();
        if at > pickups && (at - pickups) % BARS_PER_LINE == 0 {
            elements.push(r#"<print new-system="yes"/>"#.into());
        }
        elements.extend(signs(sheet, bar.signs, before.map(|it| it.signs)));
        elements.extend(music(sheet, bar, before.and_then(|it| it.runs.last())));
        if at + 1 == sheet.measures.len() {
            elements.push(
                r#"<barline location="right"><bar-style>light-heavy</bar-style></barline>"#.into(),
            );
        }
        for element in elements {
            writeln!(output, "      {element}")?;
        }
        writeln!(output, "    </measure>")?;
    }
    writeln!(output, "  </part>\n</score-partwise>")
}

fn write_head(sheet: &Sheet, output: &mut dyn Write) -> Result<()> {
    let (title, version) = (xml_text(&sheet.title), env!("CARGO_PKG_VERSION"));
    let (width, height) = sheet.paper.points();
    let [width, height] = [width, height].map(|points| (points * TENTHS_PER_POINT).round());
    let margins = ["left", "right", "top", "bottom"]
        .map(|side| format!("<{side}-margin>{MARGIN}</{side}-margin>"))
        .concat();
    writeln!(
        output,
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 3.1 Partwise//EN" "http://www.musicxml.org/dtds/partwise.dtd">
<score-partwise version="3.1">
  <work><work-title>{title}</work-title></work>
  <identification><encoding><software>Concord {version}</software></encoding></identification>
  <defaults>
    <scaling><millimeters>7</millimeters><tenths>40</tenths></scaling>
    <page-layout>
      <page-height>{height}</page-height><page-width>{width}</page-width>
      <page-margins type="both">{margins}</page-margins>
    </page-layout>
  </defaults>
  <part-list><score-part id="P1"><part-name print-object="no">Chords</part-name></score-part></part-list>
  <part id="P1">"#
    )
}

/// The attributes and directions that differ from the bar before.
fn signs(sheet: &Sheet, signs: Signs, before: Option<Signs>) -> Vec<String> {
    let Signs { meter, bpm, .. } = signs;
    let (mut attributes, mut elements) = (String::new(), Vec::new());
    if before.is_none() {
        attributes += &format!("<divisions>{DIVISIONS}</divisions>");
    }
    let key = signs.written_key;
    if before.is_none_or(|before| before.written_key != key) {
        let (fifths, mode) = (key.sharps(), if key.minor { "minor" } else { "major" });
        attributes += &format!("<key><fifths>{fifths}</fifths><mode>{mode}</mode></key>");
    }
    if before.is_none_or(|before| before.meter != meter) {
        let (above, below) = (meter.numerator(), meter.denominator());
        attributes += &format!("<time><beats>{above}</beats><beat-type>{below}</beat-type></time>");
    }
    if before.is_none() {
        attributes += "<clef><sign>G</sign><line>2</line></clef>";
    }
    if !attributes.is_empty() {
        elements.push(format!("<attributes>{attributes}</attributes>"));
    }
    if before.is_none_or(|before| before.bpm != bpm) {
        let dot = if signs.is_compound() {
            "<beat-unit-dot/>"
        } else {
            ""
        };
        let mark = format!(
            "<metronome><beat-unit>quarter</beat-unit>{dot}<per-minute>{}</per-minute></metronome>",
            signs.metronome()
        );
        elements.push(direction(
            "above",
            &mark,
            &format!("<sound tempo=\"{bpm}\"/>"),
        ));
    }
    if before.is_none() {
        let capo = (sheet.capo > 0).then(|| format!("Capo {}", sheet.capo));
        for words in capo.as_deref().into_iter().chain(sheet.caveat) {
            elements.push(direction("below", &format!("<words>{words}</words>"), ""));
        }
    }
    elements
}

fn direction(placement: &str, what: &str, rest: &str) -> String {
    format!(
        "<direction placement=\"{placement}\"><direction-type>{what}</direction-type>{rest}</direction>"
    )
}

/// The slashes, each after the chords that start during it. `held` sounds on from the last bar.
fn music(sheet: &Sheet, bar: &Measure, held: Option<&Run>) -> Vec<String> {
    let denominator = usize::from(bar.signs.meter.denominator());
    let beat_length = 4 * DIVISIONS / denominator;
    let is_new = |run: &&Run| run.slot > 0 || held.is_none_or(|held| held.name != run.name);
    let (mut elements, mut beat) = (Vec::new(), bar.lead_in);
    while beat < bar.beats() {
        let dotted = bar.signs.is_compound() && beat % 3 == 0;
        let beats = if dotted { 3 } else { 1 };
        let runs = (beat..beat + beats).flat_map(|beat| bar.runs_in(beat));
        for run in runs.filter(is_new) {
            let offset = run.slot * beat_length / bar.slots_per_beat - beat * beat_length;
            elements.extend(symbol(run, sheet.notation, offset));
        }
        // The slash stands on the middle line, and must not call for an accidental there.
        let flat = if bar.signs.written_key.sharps() < 0 {
            "<alter>-1</alter>"
        } else {
            ""
        };
        let kind = NOTE_TYPES[denominator.ilog2() as usize - usize::from(dotted)];
        elements.push(format!(
            "<note dynamics=\"0\"><pitch><step>B</step>{flat}<octave>4</octave></pitch>\
             <duration>{}</duration><type>{kind}</type>{}<stem>none</stem><notehead>slash</notehead></note>",
            beats * beat_length,
            if dotted { "<dot/>" } else { "" },
        ));
        beat += beats;
    }
    elements
}

/// Few programs read numerals as harmonies. So they are words, over a hidden harmony that still
/// plays and transposes.
fn symbol(run: &Run, notation: Notation, offset: usize) -> Vec<String> {
    let offset = match offset {
        0 => String::new(),
        _ => format!("<offset sound=\"yes\">{offset}</offset>"),
    };
    let harmony = harmony::content(run);
    if notation == Notation::Letters {
        return vec![format!("<harmony>{harmony}{offset}</harmony>")];
    }
    let name = xml_text(&with_accidentals(&run.name));
    let words = format!("<words font-size=\"13\">{name}</words>");
    vec![
        format!("<harmony print-object=\"no\">{harmony}{offset}</harmony>"),
        direction("above", &words, &offset),
    ]
}
