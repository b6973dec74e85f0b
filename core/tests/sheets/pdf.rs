//! Read with poppler's `pdftotext`, and checked with `qpdf`.

use crate::{chart, chart_on, eventful, steady, written};
use concord_core::chord::Notation;
use concord_core::export::Format;
use concord_core::sheet::{Page, Paper};
use concord_core::timeline::{Chart, TempoMap};
use std::process::{Command, Output};

/// What a program prints, with `{}` among its arguments for the PDF.
fn output(command: &str, chart: &Chart, page: &Page) -> Option<Vec<u8>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, written(Format::Pdf, chart, page)).unwrap();
    let path = file.path().to_str().unwrap();
    let words: Vec<_> = command
        .split(' ')
        .map(|it| it.replace("{}", path))
        .collect();
    // Git for Windows brings Xpdf's program of that name, which has other options.
    let is_xpdf = |version: Output| !String::from_utf8_lossy(&version.stderr).contains("Poppler");
    if words[0] == "pdftotext"
        && Command::new("pdftotext")
            .arg("-v")
            .output()
            .is_ok_and(is_xpdf)
    {
        eprintln!("skipped: pdftotext is not poppler's");
        return None;
    }
    let Ok(output) = Command::new(&words[0]).args(&words[1..]).output() else {
        eprintln!("skipped: {} is not installed", words[0]);
        return None;
    };
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    Some(output.stdout)
}

fn run(command: &str, chart: &Chart, page: &Page) -> Option<String> {
    output(command, chart, page).map(|bytes| String::from_utf8(bytes).unwrap())
}

/// In the order of drawing, without spaces.
pub fn text(chart: &Chart, title: &str) -> Option<String> {
    let text = run(
        "pdftotext -raw -enc UTF-8 {} -",
        chart,
        &Page::titled(title),
    )?;
    Some(text.split_whitespace().collect())
}

struct Word {
    text: String,
    /// Left, top, right and bottom.
    bounds: [f64; 4],
}

/// For each page, its size and its words.
fn pages(chart: &Chart, page: &Page) -> Option<Vec<([f64; 2], Vec<Word>)>> {
    let html = run("pdftotext -bbox -enc UTF-8 {} -", chart, page)?;
    let body = &html[html.find("<doc>").unwrap()..html.find("</body>").unwrap()];
    let tree = roxmltree::Document::parse(body).unwrap();
    let number = |node: roxmltree::Node, name| node.attribute(name).unwrap().parse().unwrap();
    let word = |node: roxmltree::Node| Word {
        text: node.text().unwrap_or_default().into(),
        bounds: ["xMin", "yMin", "xMax", "yMax"].map(|name| number(node, name)),
    };
    let page = |node: roxmltree::Node| {
        let words = node.children().filter(|it| it.is_element()).map(word);
        (
            ["width", "height"].map(|it| number(node, it)),
            words.collect(),
        )
    };
    let pages = tree.descendants().filter(|it| it.has_tag_name("page"));
    Some(pages.map(page).collect())
}

/// Chords in an order that never repeats a passage at once.
fn through_composed(bars: u32) -> Chart {
    let parity = |at: u32| at.count_ones() as usize % 2;
    let names = (0..bars).map(|at| ["C", "F", "G"][1 + parity(at + 1) - parity(at)]);
    chart(&Vec::from_iter(names).join("|"))
}

#[test]
fn the_page_has_every_sign_and_chord_with_real_accidentals() {
    let Some(text) = text(&eventful(), "Nacht in Köln") else {
        return;
    };
    let mut rest = text.as_str();
    let parts = "NachtinKöln Key:Fmajor(Dshapes) =96 4/4 Capo3 A7 D Bm7 Em & G/B G/B N.C. A \
                 34 F♯ Key:Amajor(F♯shapes) =132 B C♯ D♯m F♯";
    for part in parts.split(' ') {
        let found = rest.split_once(part);
        rest = found.unwrap_or_else(|| panic!("no {part} in {text}")).1;
    }
    assert!(!text.contains(['#', '◻']), "{text}");
}

#[test]
fn passages_that_come_again_at_once_are_folded() {
    let (verse, chorus) = ("C|Am|F|G|", "F|G|Em|Am|Dm|G|C|E7|");
    for (bars, expected) in [
        (
            verse.repeat(3) + &chorus.repeat(2),
            "C1AmFG3×F13GEmAmDm17GCE72×",
        ),
        (format!("D|E|{}", verse.repeat(4)), "D1EC3AmFG4×"),
        (format!("D|E|{verse}{verse}D"), "D1EC3AmFG2×D11"),
        ("C|G|".repeat(8), "C1GCG4×"),
        ("C|G|".repeat(2), "C1GCG"),
        (format!("{verse}C|Am|F|G E7|"), "C1AmFGC5AmFGE7"),
    ] {
        if let Some(text) = text(&chart(bars.trim_end_matches('|')), "") {
            assert_eq!(text.split_once("4/444").unwrap().1, expected);
        }
    }
}

#[test]
fn lines_have_four_bars_and_go_on_over_pages_of_either_size() {
    for (paper, size) in [(Paper::A4, [595.0, 842.0]), (Paper::Letter, [612.0, 792.0])] {
        let mut page = Page::titled("Long");
        page.paper = paper;
        let Some(pages) = pages(&through_composed(120), &page) else {
            return;
        };
        assert_eq!(pages.len(), 3);
        let mut chords = 0;
        for (found, mut words) in pages {
            assert_eq!(found.map(f64::round), size);
            assert!(words.iter().any(|word| word.text == "Long"));
            assert!(words.iter().all(|word| word.bounds[3] < size[1] - 36.0));
            words.retain(|it| {
                ["C", "F", "G"].contains(&&*it.text) && it.bounds[3] - it.bounds[1] > 20.0
            });
            words.sort_by(|a, b| a.bounds[1].total_cmp(&b.bounds[1]));
            let mut lines = words.chunk_by(|a, b| a.bounds[1] == b.bounds[1]);
            assert!(lines.all(|line| line.len() == 4));
            chords += words.len();
        }
        assert_eq!(chords, 120);
    }
}

#[test]
fn crowded_bars_and_a_long_title_stay_on_the_page() {
    let bar = "F#m7b5/A Bbmaj13/D Ab7#9/C Ebm11/Gb C#dim7/E Dbmaj9/F G7sus4/D Bb6add9/F";
    let page = Page::titled(&"A very long title ".repeat(20));
    let Some(pages) = pages(&chart(&[bar, "C", "G", bar].join("|")), &page) else {
        return;
    };
    let ([width, _], words) = &pages[0];
    assert!(words.len() > 16);
    assert!(words.iter().all(|word| word.bounds[2] < width - 40.0));
}

#[test]
fn any_title_and_notation_can_be_found_as_text() {
    let chart = chart_on(steady("3/4"), "C | Bb | F#dim", |it| {
        it.notation = Notation::Roman
    });
    if let Some(text) = text(&chart, "(Cafe\u{301}) \\ 夜") {
        assert!(text.starts_with("(Café)\\夜"), "{text}");
        assert!(text.ends_with("I1♭VII♯ivdim"), "{text}");
    }
}

#[test]
fn a_title_in_hebrew_is_drawn_in_an_installed_font_from_right_to_left() {
    let fonts = Command::new("fc-list").arg(":charset=5d0").output();
    if !fonts.is_ok_and(|it| !it.stdout.is_empty()) {
        return eprintln!("skipped: fc-list names no font for Hebrew");
    }
    let picture = |title: &str| {
        let command = "pdftoppm -gray -r 72 -W 200 -H 80 {}";
        output(command, &chart("C"), &Page::titled(title))
    };
    let Some(word) = picture("ש ל") else {
        return;
    };
    // Boxes would look the same in either order. U+202D forces the order from the left.
    assert!(Some(&word) != picture("ל ש").as_ref());
    assert!(Some(&word) == picture("\u{202d}ל ש").as_ref());
}

#[test]
fn a_change_to_six_eight_restates_the_tempo_in_dotted_quarters() {
    let meters = [(0.0, "4/4"), (4.0, "6/8")].map(|(at, meter)| (at, meter.parse().unwrap()));
    let tempo = TempoMap::from_steps(&[(0.0, 96.0)], &meters).unwrap();
    if let Some(text) = text(&chart_on(tempo, "C | G", |_| {}), "") {
        assert!(text.contains("=96") && text.contains("=64"), "{text}");
    }
}

#[test]
fn qpdf_finds_no_fault_and_the_fonts_are_cut_down() {
    for chart in [
        eventful(),
        through_composed(120),
        Chart::default(),
        chart(". . . C"),
    ] {
        assert!(written(Format::Pdf, &chart, &Page::default()).len() < 30_000);
        if let Some(report) = run("qpdf --check {}", &chart, &Page::default()) {
            assert!(
                report.contains("No syntax or stream encoding errors"),
                "{report}"
            );
        }
    }
}
