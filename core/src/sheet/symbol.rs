//! Chord names as they are set in type.

/// A name in any notation, with ♭ and ♯ for `b` and `#`.
pub fn with_accidentals(name: &str) -> String {
    // "bass" is the one word in a name whose `b` is no flat.
    let signed = |part: &str| part.replace('b', "♭").replace('#', "♯");
    let parts: Vec<_> = name.split("bass").map(signed).collect();
    parts.join("bass")
}

/// The root, the quality and the `/bass` of a name in any notation.
pub fn split_name(name: &str) -> (&str, &str, &str) {
    let (chord, bass) = name.split_at(name.find('/').unwrap_or(name.len()));
    let degree = chord.trim_start_matches(['b', '#']);
    let quality = if let Some(rest) = degree.strip_prefix(|first| ('A'..='G').contains(&first)) {
        rest.trim_start_matches(['b', '#'])
    } else if let Some(rest) = degree.strip_prefix(|first: char| first.is_ascii_digit()) {
        rest
    } else {
        degree.trim_start_matches(['I', 'V', 'i', 'v'])
    };
    (&chord[..chord.len() - quality.len()], quality, bass)
}
