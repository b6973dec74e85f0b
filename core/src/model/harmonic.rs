//! What the harmonic filters look at: a few views of the spectrum, each at chosen intervals.

use super::build::Pass;
use crate::simd::vectorised;
use candle_core::{DType, Device, Result, Tensor};

/// The farthest interval, in semitones: the eighth harmonic.
const REACH: usize = 36;
/// Frames on each side over which a partial counts as held.
const HELD_FRAMES: usize = 3;
/// About the mean of the scaled input.
const CENTRE: f32 = 1.5;

/// For each plane, the semitones above a filter's own at which it is read.
const INTERVALS: [&[isize]; 7] = [
    // On the semitones: the notes that it may be a harmonic of, its neighbours, and its harmonics.
    &[
        -36, -34, -31, -28, -24, -19, -16, -15, -12, -9, -8, -7, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4,
        5, 7, 9, 12, 15, 16, 19, 24, 28, 31, 34, 36,
    ],
    // A quarter tone higher, which tells a partial from noise.
    &[-2, -1, 0, 1, 11, 12, 18, 19, 24, 27],
    // The frames before and after.
    &[0, 12, 19],
    &[0, 12, 19],
    // Held partials, which tell a voicing from a passing melody.
    &[-19, -12, 0, 7, 12, 19, 24],
    // The loudest sound, and the firmest held partial, up to here: a bass has none under it.
    &[-2],
    &[-8, -2],
];

fn plane_length(semitones: usize) -> usize {
    semitones + 2 * REACH
}

/// Where in a row of [`planes`] each tap of the lowest semitone lies. Higher semitones follow on.
pub fn places(semitones: usize) -> impl Iterator<Item = usize> + Clone {
    (0..).zip(INTERVALS).flat_map(move |(plane, intervals)| {
        let own: usize = plane * plane_length(semitones) + REACH;
        intervals.iter().map(move |by| own.wrapping_add_signed(*by))
    })
}

/// From rows of bins to rows of planes. Nothing here learns, so it is plain arithmetic on the CPU.
pub fn planes(x: &Tensor, pass: Pass) -> Result<Tensor> {
    pass.along_time(x, HELD_FRAMES, of_excerpts)
}

fn of_excerpts(x: &Tensor, frames: usize) -> Result<Tensor> {
    let (rows, bins) = x.dims2()?;
    let input: Vec<f32> = x.to_dtype(DType::F32)?.flatten_all()?.to_vec1()?;
    let width = INTERVALS.len() * plane_length(bins / 2);
    let mut planes = vec![0.0; rows * width];
    for (input, planes) in input
        .chunks(frames * bins)
        .zip(planes.chunks_mut(frames * width))
    {
        vectorised(
            #[inline(always)]
            || fill(input, bins / 2, planes),
        );
    }
    Tensor::from_vec(planes, (rows, width), &Device::Cpu)?
        .to_device(x.device())?
        .to_dtype(x.dtype())
}

#[inline(always)]
fn fill(excerpt: &[f32], semitones: usize, planes: &mut [f32]) {
    let pairs = excerpt.as_chunks::<2>().0;
    let (frames, length) = (pairs.len() / semitones, plane_length(semitones));
    let frame = |at: usize| &pairs[at.min(frames - 1) * semitones..][..semitones];
    // How far each semitone stands above its two neighbours.
    let mut partials = vec![0.0; pairs.len()];
    for (at, partials) in partials.chunks_exact_mut(semitones).enumerate() {
        for (partial, near) in partials[1..].iter_mut().zip(frame(at).windows(3)) {
            *partial = (near[1][0] - 0.5 * (near[0][0] + near[2][0])).max(0.0);
        }
    }
    for (at, row) in planes
        .chunks_exact_mut(INTERVALS.len() * length)
        .enumerate()
    {
        row[..4 * length].fill(-CENTRE);
        let mut rest = row.chunks_exact_mut(length);
        let [on, between, before, after, held, loudest, firmest] =
            std::array::from_fn(|_| &mut rest.next().expect("a plane")[REACH..][..semitones]);
        for (plane, from, half) in [
            (&mut *on, at, 0),
            (between, at, 1),
            (before, at.saturating_sub(1), 0),
            (after, at + 1, 0),
        ] {
            for (value, pair) in plane.iter_mut().zip(frame(from)) {
                *value = pair[half] - CENTRE;
            }
        }
        let near = at.saturating_sub(HELD_FRAMES)..frames.min(at + HELD_FRAMES + 1);
        let share = 1.0 / near.len() as f32;
        for other in near {
            crate::simd::add_scaled(held, &partials[other * semitones..], share);
        }
        let mut most = (-CENTRE, 0.0);
        for semitone in 0..semitones {
            most = (on[semitone].max(most.0), held[semitone].max(most.1));
            (loudest[semitone], firmest[semitone]) = (0.5 * (most.0 + CENTRE), most.1);
        }
    }
}
