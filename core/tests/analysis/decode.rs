use concord_core::chord::Label;
use concord_core::decode::{
    DEFAULT_READINESS, Evidence, Span, decode, decode_by_frame_rule, decode_with_evidence,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn label(text: &str) -> Label {
    text.parse().unwrap()
}

fn span(start: f64, end: f64, evidence: Evidence) -> Span {
    Span {
        start,
        end,
        evidence,
    }
}

fn sure(text: &str) -> Evidence {
    Evidence::of(label(text))
}

fn names(spans: &[Span], readiness: f32) -> Vec<Label> {
    decode(spans, readiness)
        .iter()
        .map(|segment| segment.label)
        .collect()
}

#[test]
fn names_usual_and_unheard_of_chords() {
    for text in [
        "N",
        "D:maj/3",
        "A:min7/b7",
        "F#:hdim7",
        "C:maj/2",
        "C:maj7(#11)",
        "E:(1,b2,5)",
        "G:7(#9)",
    ] {
        let sound = |label: Label| {
            label
                .chord()
                .map(|chord| (chord.root(), chord.bass(), chord.pitches()))
        };
        assert_eq!(sound(sure(text).frame_rule()), sound(label(text)), "{text}");
        assert_eq!(
            sound(names(&[span(0.0, 1.0, sure(text))], DEFAULT_READINESS)[0]),
            sound(label(text)),
            "{text}"
        );
    }
}

#[test]
fn a_doubtful_third_is_named_where_the_frame_rule_drops_it() {
    let evidence = Evidence::mean([(sure("C:min"), 0.47), (sure("C:5"), 0.53)]);
    assert_eq!(evidence.frame_rule(), label("C:5"));
    assert_eq!(evidence.candidates(1)[0].0, label("C:min"));
}

#[test]
fn readiness_decides_whether_a_brief_doubt_is_a_chord() {
    let doubt = Evidence::mean([(sure("C:maj"), 0.45), (sure("A:min"), 0.55)]);
    let spans = [
        span(0.0, 2.0, sure("C:maj")),
        span(2.0, 2.2, doubt),
        span(2.2, 4.0, sure("C:maj")),
    ];
    assert_eq!(names(&spans, 0.0), [label("C:maj")]);
    assert_eq!(names(&spans, 1.0), ["C:maj", "A:min", "C:maj"].map(label));
}

#[test]
fn confidence_is_the_chance_that_the_candidates_give() {
    for other in ["C:7", "C:min", "C:maj/3"] {
        let doubt = Evidence::mean([(sure("C:maj"), 1.0), (sure(other), 1.0)]);
        let (segment, evidence) =
            decode_with_evidence(&[span(0.0, 1.0, doubt)], DEFAULT_READINESS)[0];
        assert!(
            evidence
                .candidates(2)
                .contains(&(segment.label, segment.confidence)),
            "{other}"
        );
        assert!((0.3..0.7).contains(&segment.confidence), "{segment:?}");
    }
    assert!(decode(&[span(0.0, 1.0, sure("C:7"))], DEFAULT_READINESS)[0].confidence > 0.85);
}

/// As a model that names what is played would store it: with its likeliest root at the very top.
fn played(evidence: Evidence) -> Evidence {
    let mut bytes = evidence.to_bytes().map(u8::cast_signed);
    let most = *bytes[..13].iter().max().unwrap();
    bytes[..13]
        .iter_mut()
        .for_each(|root| *root += i8::MAX - most);
    Evidence::from_bytes(bytes.map(i8::cast_unsigned))
}

#[test]
fn repeats_settle_a_doubt_but_leave_a_clear_variation() {
    let doubt = Evidence::mean([(sure("A:maj"), 0.52), (sure("A:min"), 0.48)]);
    assert_eq!(
        names(&[span(0.0, 2.0, played(doubt))], DEFAULT_READINESS),
        [label("A:maj")]
    );
    for (second, expected) in [(doubt, "A:min"), (sure("A:maj"), "A:maj")] {
        let mut chords = ["C:maj", "A:min", "F:maj", "G:maj"].map(sure).repeat(4);
        chords[5] = second;
        let timed = |(at, evidence): (usize, &Evidence)| {
            span(2.0 * at as f64, 2.0 * (at + 1) as f64, played(*evidence))
        };
        let names = names(
            &chords.iter().enumerate().map(timed).collect::<Vec<_>>(),
            DEFAULT_READINESS,
        );
        assert_eq!(
            [names[1], names[5], names[9]],
            ["A:min", expected, "A:min"].map(label)
        );
    }
}

#[test]
fn the_frame_rule_adds_a_missing_fifth_and_absorbs_short_chords() {
    let runs = [
        ("F:maj", 2),
        ("C:(1,3)", 6),
        ("G:7", 4),
        ("C:maj", 1),
        ("A:5", 6),
        ("E:aug", 7),
    ];
    let frames = runs
        .iter()
        .flat_map(|(text, count)| vec![sure(text); *count]);
    let timed = |(at, evidence)| span(0.1 * at as f64, 0.1 * (at + 1) as f64, evidence);
    let segments = decode_by_frame_rule(&frames.enumerate().map(timed).collect::<Vec<_>>());
    let found = segments
        .iter()
        .map(|it| (it.label, (10.0 * it.start).round()));
    assert_eq!(
        found.collect::<Vec<_>>(),
        [
            (label("C:maj"), 0.0),
            (label("A:5"), 13.0),
            (label("E:aug"), 19.0)
        ]
    );
    assert_eq!(
        decode_by_frame_rule(&[span(0.0, 0.1, sure("D:min"))]).len(),
        1
    );
}

#[test]
fn a_gap_stays_a_gap() {
    let segments = decode(
        &[span(0.0, 1.0, sure("C:maj")), span(5.0, 6.0, sure("C:maj"))],
        DEFAULT_READINESS,
    );
    assert_eq!(
        segments
            .iter()
            .map(|s| (s.start, s.end))
            .collect::<Vec<_>>(),
        [(0.0, 1.0), (5.0, 6.0)]
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_evidence_decodes_to_segments_that_cover_it(
        parts in prop::collection::vec((any::<[u8; Evidence::BYTES]>(), 0.01..3.0), 1..12),
        readiness in any::<f32>(),
        is_played in any::<bool>(),
    ) {
        let mut time = 0.0;
        let spans: Vec<_> = parts.iter().map(|(bytes, seconds)| {
            let start = time;
            time += seconds;
            let mut bytes = *bytes;
            bytes[0] = if is_played { 127 } else { bytes[0] };
            span(start, time, Evidence::from_bytes(bytes))
        }).collect();
        let segments = decode(&spans, readiness);
        prop_assert_eq!((segments[0].start, segments[segments.len() - 1].end), (0.0, time));
        prop_assert!(segments.windows(2).all(|pair| pair[0].end == pair[1].start && pair[0].label != pair[1].label));
        prop_assert!(segments.iter().all(|segment| (0.0..=1.0).contains(&segment.confidence)));
    }
}
