//! Shares out a width: a line's among its bars, or a bar's among its chords.

pub struct Claim {
    pub weight: f32,
    pub least: f32,
}

/// Widths by weight, but none below its least. If those alone are too much, all shrink alike.
pub fn share(room: f32, claims: &[Claim]) -> Vec<f32> {
    let fit = (room / claims.iter().map(|it| it.least).sum::<f32>()).min(1.0);
    let widths = |unit: f32| {
        claims
            .iter()
            .map(move |it| (unit * it.weight).max(fit * it.least))
    };
    let (mut fits, mut too_much) = (0.0f32, room);
    for _ in 0..24 {
        let middle = fits.midpoint(too_much);
        match widths(middle).sum::<f32>() <= room {
            true => fits = middle,
            false => too_much = middle,
        }
    }
    widths(fits).collect()
}
