//! A whole recording as a timeline with its own grid: the one way in for files.

use crate::analyser::{Analyser, AnalysisError};
use crate::audio::{AudioError, AudioReader};
use crate::beats::{Activations, BeatListener, Hints, find_grid};
use crate::decode::{DEFAULT_READINESS, Span, decode};
use crate::model::Model;
use crate::second_core::SecondCore;
use crate::timeline::{Beat, Meter, TempoMap, Timeline};
use std::ops::ControlFlow;

/// A steady bar 1 within this many seconds of time zero is there: beats are not heard more finely.
const AT_THE_START: f64 = 0.03;

/// Whether beats and bars are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GridSearch {
    /// They are not, which is quicker.
    Off,
    /// They are, in this time signature if one is given.
    Find(Option<Meter>),
}

/// Why a recording gave no timeline.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ListenError {
    /// It could not be read.
    #[error(transparent)]
    Audio(#[from] AudioError),
    /// It could not be analysed.
    #[error(transparent)]
    Analysis(#[from] AnalysisError),
    /// The caller asked to stop.
    #[error("the analysis was cancelled")]
    Cancelled,
}

/// Reads to the end. After each block, `progress` is told how many seconds that has been, and may cancel.
///
/// The timeline has no [`song_grid`](Timeline::song_grid) if the recording has no pulse.
/// A second thread helps, and has ended when this returns.
pub fn listen(
    reader: &mut AudioReader,
    model: &Model,
    search: GridSearch,
    progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Timeline, ListenError> {
    std::thread::scope(|scope| {
        let mut second = SecondCore::new(scope);
        let push = |analyser: &mut Analyser, block: Option<&[f32]>| match block {
            Some(block) => second.push(analyser, block),
            None => second.finish(analyser),
        };
        read(reader, model, search, push, progress)
    })
}

/// As [`listen`], for a caller that watches the analyser: `push` must hand it the whole block.
pub fn listen_through(
    reader: &mut AudioReader,
    model: &Model,
    search: GridSearch,
    mut push: impl FnMut(&mut Analyser, &[f32]) -> Result<Vec<Span>, AnalysisError>,
    progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Timeline, ListenError> {
    let push = |analyser: &mut Analyser, block: Option<&[f32]>| {
        block.map_or(Ok(Vec::new()), |block| push(analyser, block))
    };
    read(reader, model, search, push, progress)
}

/// `push` is given each block, and then `None`.
fn read(
    reader: &mut AudioReader,
    model: &Model,
    search: GridSearch,
    mut push: impl FnMut(&mut Analyser, Option<&[f32]>) -> Result<Vec<Span>, AnalysisError>,
    mut progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Timeline, ListenError> {
    let rate = f64::from(reader.sample_rate());
    let mut analyser = Analyser::new(model, rate)?;
    let mut beats = match search {
        GridSearch::Off => None,
        GridSearch::Find(_) => Some(BeatListener::new(rate, 0.0)?),
    };
    let (mut timeline, mut activations) = (Timeline::default(), Activations::default());
    let mut samples = 0;
    while let Some(block) = reader.next_block()? {
        timeline.record(&push(&mut analyser, Some(block))?);
        if let Some(beats) = &mut beats {
            activations.record(&beats.push(block));
        }
        samples += block.len() as u64;
        if progress(samples as f64 / rate).is_break() {
            return Err(ListenError::Cancelled);
        }
    }
    timeline.record(&push(&mut analyser, None)?);
    timeline.record(&analyser.finish()?);
    timeline.tuning_cents = analyser.tuning_cents();
    if let (Some(beats), GridSearch::Find(meter)) = (beats, search) {
        activations.record(&beats.finish());
        let stated = reader.stated_tempo();
        let hints = Hints {
            meter: meter.map(|meter| (meter.numerator(), meter.denominator())),
            stated_bpm: stated.map(|stated| stated.bpm),
            stated_meter: stated.and_then(|stated| stated.meter),
            file_seconds: Some(samples as f64 / rate),
            ..Hints::default()
        };
        timeline.song_grid = grid_of(&activations, &timeline, &hints);
    }
    Ok(timeline)
}

/// The song's own grid, from its beats and the chord changes of `timeline`. `None` if it has no pulse.
pub fn grid_of(activations: &Activations, timeline: &Timeline, hints: &Hints) -> Option<TempoMap> {
    let segments = decode(timeline.spans(), DEFAULT_READINESS);
    let chords = segments.iter().filter(|it| it.label.chord().is_some());
    let changes: Vec<_> = chords.map(|chord| chord.start).collect();
    let found = find_grid(activations, &changes, hints)?;
    let (numerator, denominator) = found.meter();
    let beats = found.beats().iter().map(|beat| Beat {
        time: beat.time,
        beat: beat.position,
    });
    let meter = Meter::new(numerator.into(), denominator.into())?;
    let grid = TempoMap::from_beats(&beats.collect::<Vec<_>>(), meter)?;
    Some(match grid.seconds_at(0.0) {
        late if grid.is_steady() && late.abs() < AT_THE_START => grid.shifted(-late),
        _ => grid,
    })
}
