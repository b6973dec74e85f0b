use crate::{chart, chart_on, eventful, steady, support, written};
use concord_core::chord::{Label, Notation};
use concord_core::export::Format;
use concord_core::sheet::Page;
use concord_core::timeline::Chart;
use serde_json::{Value, json};

fn music21(chart: &Chart, title: &str) -> Option<Value> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        written(Format::MusicXml, chart, &Page::titled(title)),
    )
    .unwrap();
    support::python("sheets/fixtures/read_back.py", "musicxml", file.path())
}

#[test]
fn music21_finds_every_sign_and_chord_in_its_place() {
    let title = "R&B <\"live\"> 夜";
    let Some(score) = music21(&eventful(), title) else {
        return;
    };
    assert_eq!(score["title"], title);
    assert_eq!(
        score["bars"],
        json!([1.0, 4.0, 4.0, 4.0, 4.0, 3.0, 3.0, 3.0, 3.0])
    );
    assert_eq!(score["keys"], json!([[0.0, "D major"], [17.0, "F# major"]]));
    assert_eq!(score["meters"], json!([[0.0, "4/4"], [17.0, "3/4"]]));
    assert_eq!(score["tempos"], json!([[0.0, 96.0], [17.0, 132.0]]));
    assert_eq!(score["words"], json!([[0.0, "Capo 3"], [13.0, "N.C."]]));
    let chords = json!([
        [0.0, "A dominant-seventh A"],
        [1.0, "D major D"],
        [5.0, "B minor-seventh B"],
        [6.5, "E minor E"],
        [7.0, "G major B"],
        [13.0, "none"],
        [15.0, "A major A"],
        [17.0, "F# major F#"],
        [20.0, "B major B"],
        [22.0, "C# major C#"],
        [23.0, "D# minor D#"],
        [26.0, "F# major F#"],
    ]);
    assert_eq!(score["chords"], chords);
}

#[test]
fn music21_builds_the_right_notes_from_every_quality() {
    let qualities = ",m,7,m7,maj7,sus4,sus2,7sus4,dim,aug,6,m6,dim7,m7b5,mMaj7,aug7,9,m9,maj9,add9,\
                     madd9,7b9,7#9,7b5,9sus4,6add9,11,m11,maj11,13,m13,maj13,5,(b5),13b9,7sus2,aug9,maj7#5,\
                     (bass),m7(add11),7(add13),maj7(#11)";
    let roots = ["C", "Eb", "F#", "Bb", "A"].into_iter().cycle();
    let symbols = roots
        .zip(qualities.split(','))
        .map(|(root, it)| format!("{root}{it}"));
    let symbols: Vec<_> = symbols.collect();
    let Some(score) = music21(&chart(&symbols.join("|")), "") else {
        return;
    };
    let expected = symbols.iter().map(|symbol| {
        let chord = Label::from_symbol(symbol).unwrap().chord().unwrap();
        json!(Vec::from_iter(
            chord.tones().iter().map(|tone| tone.index())
        ))
    });
    let found = score["notes"].as_array().unwrap();
    assert_eq!(found.len(), symbols.len());
    let wrong =
        (symbols.iter().zip(expected).zip(found)).filter(|((_, notes), found)| notes != *found);
    assert_eq!(Vec::from_iter(wrong), []);
}

#[test]
fn numerals_are_words_over_real_chords_and_six_eight_goes_in_twos() {
    let chart = chart_on(steady("6/8"), "C | Bb . . . G7 .", |it| {
        it.notation = Notation::Roman
    });
    let Some(score) = music21(&chart, "") else {
        return;
    };
    assert_eq!(
        score["words"],
        json!([[0.0, "I"], [3.0, "♭VII"], [5.0, "V7"]])
    );
    assert_eq!(score["chords"][2], json!([5.0, "G dominant-seventh G"]));
    assert_eq!(score["slashes"], json!([1.5, 1.5, 1.5, 1.5]));
    assert_eq!(score["tempos"], json!([[0.0, 96.0]]));
}

#[test]
fn a_nashville_seventh_is_raised() {
    let chart = chart_on(steady("4/4"), "G7", |it| it.notation = Notation::Nashville);
    let text = String::from_utf8(written(Format::MusicXml, &chart, &Page::default())).unwrap();
    assert!(text.contains(">5⁷<") && !text.contains('^'), "{text}");
}

#[test]
fn a_long_title_is_set_smaller() {
    let size = |title: String| {
        let text = written(Format::MusicXml, &chart("C"), &Page::titled(&title));
        let text = String::from_utf8(text).unwrap();
        let tree =
            roxmltree::Document::parse(&text[text.find("<score-partwise").unwrap()..]).unwrap();
        let words = tree
            .descendants()
            .find(|it| it.has_tag_name("credit-words"));
        words.unwrap().attribute("font-size").unwrap().to_owned()
    };
    let sizes = ["Song".into(), "n".repeat(80), "夜".repeat(40)].map(size);
    assert_eq!(sizes, ["24", "11", "12"]);
}
