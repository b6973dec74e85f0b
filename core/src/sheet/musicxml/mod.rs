//! MusicXML: one staff with a slash for each beat, under the chord symbols.

mod harmony;

use super::measure::{Measure, Run, Sheet, Signs};
use super::page::BARS_PER_LINE;
use super::symbol::with_accidentals;
use crate::chord::Notation;
use crate::text::xml_text;
use std::io::{Result, Write};
use std::ops::RangeInclusive;

/// Of a quarter note.
const DIVISIONS: usize = 96;
/// A staff is 7 mm high, and MusicXML measures in fortieths of that.
const TENTHS_PER_POINT: f32 = 25.4 / 72.0 * 40.0 / 7.0;
const MARGIN: u32 = 85;
/// In points. A letter is about half as wide as that, and one of East Asia as wide.
const TITLE_SIZES: RangeInclusive<f32> = 8.0..=24.0;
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
    let title_size = title_size(&sheet.title, width - 2.0 * MARGIN as f32 / TENTHS_PER_POINT);
    let [width, height] = [width, height].map(|points| (points * TENTHS_PER_POINT).round());
    let (middle, top) = (width / 2.0, height - MARGIN as f32);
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
  <credit page="1">
    <credit-type>title</credit-type>
    <credit-words default-x="{middle}" default-y="{top}" justify="center" valign="top" font-size="{title_size}">{title}</credit-words>
  </credit>
  <part-list>
    <score-part id="P1">
      <part-name print-object="no">Chords</part-name>
      <score-instrument id="P1-I1"><instrument-name>Piano</instrument-name></score-instrument>
    </score-part>
  </part-list>
  <part id="P1">"#
    )
}

/// Notation programs neither shrink nor break a title that is wider than the page.
fn title_size(title: &str, room: f32) -> f32 {
    let width = |character| if character < '\u{2e80}' { 0.55 } else { 1.0 };
    let fitting = room / title.chars().map(width).sum::<f32>();
    fitting
        .floor()
        .clamp(*TITLE_SIZES.start(), *TITLE_SIZES.end())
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
    if before.is_none_or(|before| signs.needs_mark_after(before)) {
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

/// The slashes, each with the chords that start during it. `held` sounds on from the last bar.
fn music(sheet: &Sheet, bar: &Measure, held: Option<&Run>) -> Vec<String> {
    let denominator = usize::from(bar.signs.meter.denominator());
    let beat_length = 4 * DIVISIONS / denominator;
    let is_new = |run: &&Run| run.slot > 0 || held.is_none_or(|held| held.name != run.name);
    let (mut elements, mut beat) = (Vec::new(), bar.lead_in);
    while beat < bar.beats() {
        let dotted = bar.signs.is_compound() && beat % 3 == 0;
        let beats = if dotted { 3 } else { 1 };
        let (duration, mut later) = (beats * beat_length, Vec::new());
        let runs = (beat..beat + beats).flat_map(|beat| bar.runs_in(beat));
        for run in runs.filter(is_new) {
            let offset = run.slot * beat_length / bar.slots_per_beat - beat * beat_length;
            let words = words(run, sheet.notation);
            elements.push(harmony(run, words.is_none(), offset));
            match offset {
                0 => elements.extend(words),
                // MuseScore ignores the offset of words, so we step back to their place.
                _ => later.extend(words.map(|words| {
                    let back = format!("<duration>{}</duration>", duration - offset);
                    format!("<backup>{back}</backup>{words}<forward>{back}</forward>")
                })),
            }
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
             <duration>{duration}</duration><type>{kind}</type>{}<stem>none</stem><notehead>slash</notehead></note>",
            if dotted { "<dot/>" } else { "" },
        ));
        elements.extend(later);
        beat += beats;
    }
    elements
}

/// One that is not shown still plays and transposes.
fn harmony(run: &Run, is_shown: bool, offset: usize) -> String {
    let hidden = if is_shown { "" } else { " print-object=\"no\"" };
    let offset = match offset {
        0 => String::new(),
        _ => format!("<offset sound=\"yes\">{offset}</offset>"),
    };
    format!(
        "<harmony{hidden}>{}{offset}</harmony>",
        harmony::content(run)
    )
}

/// What is shown in place of a harmony that programs get wrong: few read numerals, and MuseScore 3
/// prints a root before "N.C.".
fn words(run: &Run, notation: Notation) -> Option<String> {
    (notation != Notation::Letters || run.chord.is_none()).then(|| {
        let name = xml_text(&raised(&with_accidentals(&run.name)));
        direction(
            "above",
            &format!("<words font-size=\"12\">{name}</words>"),
            "",
        )
    })
}

/// A Nashville `5^7` as `5⁷`.
fn raised(name: &str) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let (degree, quality) = name.split_once('^').unwrap_or((name, ""));
    let digits = quality.chars().map_while(|it| it.to_digit(10));
    let rest = quality.trim_start_matches(|it: char| it.is_ascii_digit());
    format!(
        "{degree}{}{rest}",
        String::from_iter(digits.map(|it| DIGITS[it as usize]))
    )
}
