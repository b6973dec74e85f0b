//! Scores on the pieces that were kept from training, by the path that the product takes.

use super::data::{Folder, Piece};
use anyhow::Result;
use concord_core::audio::AudioReader;
use concord_core::beats::network::Network;
use concord_core::beats::{Activations, Beat, BeatListener, Grid, Hints, find_grid};
use std::sync::Arc;

/// A beat within this many seconds of a true one is right.
const TOLERANCE: f64 = 0.07;

pub fn report(network: &Network, folder: &Folder) -> Result<()> {
    let network = Arc::new(network.clone());
    let [mut beats, mut downbeats, mut refusals] = [const { Vec::new() }; 3];
    for piece in &folder.validation {
        let grid = grid_of(piece, &network)?;
        let (Some(first), Some(last)) = (piece.beats.first(), piece.beats.last()) else {
            refusals.push(f64::from(grid.is_none()));
            continue;
        };
        let labelled = first.time - TOLERANCE..last.time + TOLERANCE;
        let score = |wanted: fn(&Beat) -> bool| {
            let [truth, found] =
                [&piece.beats[..], grid.as_ref().map_or(&[], Grid::beats)].map(|beats| {
                    let times = beats
                        .iter()
                        .filter(|beat| wanted(beat))
                        .map(|beat| beat.time);
                    times
                        .filter(|time| labelled.contains(time))
                        .collect::<Vec<_>>()
                });
            (!truth.is_empty()).then(|| f_measure(&truth, &found))
        };
        beats.extend(score(|_| true));
        downbeats.extend(score(|beat| beat.position == 1));
    }
    for (name, scores) in [
        ("beats", beats),
        ("downbeats", downbeats),
        ("no grid without a pulse", refusals),
    ] {
        if !scores.is_empty() {
            let mean = 100.0 * scores.iter().sum::<f64>() / scores.len() as f64;
            eprintln!(
                "{}: {name} {mean:.1}% on {} pieces",
                folder.path.display(),
                scores.len()
            );
        }
    }
    Ok(())
}

fn grid_of(piece: &Piece, network: &Arc<Network>) -> Result<Option<Grid>> {
    let mut audio = AudioReader::open(&piece.audio)?;
    let mut listener =
        BeatListener::with_network(network.clone(), audio.sample_rate().into(), 0.0)?;
    let mut activations = Activations::default();
    while let Some(block) = audio.next_block()? {
        activations.record(&listener.push(block));
    }
    activations.record(&listener.finish());
    Ok(find_grid(&activations, &[], &Hints::default()))
}

/// Beats lie further apart than twice the tolerance, so none can match two others.
fn f_measure(truth: &[f64], found: &[f64]) -> f64 {
    let is_found = |time: &&f64| found.iter().any(|other| (other - *time).abs() <= TOLERANCE);
    2.0 * truth.iter().filter(is_found).count() as f64 / (truth.len() + found.len()) as f64
}
