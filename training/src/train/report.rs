//! A run's metrics and the plot of its curves.

use anyhow::Result;
use plotters::prelude::*;
use serde::{Deserialize, Serialize};
use std::fmt::Write;
use std::path::Path;

/// The state of a run at the end of an epoch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Epoch {
    pub step: usize,
    pub training_loss: f64,
    /// Absent where no song could be held out.
    pub validation: Option<Validation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Validation {
    pub loss: f64,
    /// The share of labelled frames whose likeliest root is right.
    pub root_accuracy: f64,
}

impl std::fmt::Display for Epoch {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            formatter,
            "step {}: training loss {:.3}",
            self.step, self.training_loss
        )?;
        self.validation.map_or(
            Ok(()),
            |Validation {
                 loss,
                 root_accuracy,
             }| {
                write!(
                    formatter,
                    ", validation loss {loss:.3}, roots {:.1}%",
                    100.0 * root_accuracy
                )
            },
        )
    }
}

/// Writes `metrics.csv` and `curves.svg`.
pub fn write(epochs: &[Epoch], folder: &Path) -> Result<()> {
    let mut table =
        String::from("epoch,step,training_loss,validation_loss,validation_root_accuracy\n");
    for (
        number,
        Epoch {
            step,
            training_loss,
            validation,
        },
    ) in (1..).zip(epochs)
    {
        let validation = validation.map_or(",".into(), |held| {
            format!("{:.5},{:.5}", held.loss, held.root_accuracy)
        });
        writeln!(table, "{number},{step},{training_loss:.5},{validation}")?;
    }
    crate::write(&folder.join("metrics.csv"), table.as_bytes())?;
    crate::write(&folder.join("curves.svg"), plot(epochs)?.as_bytes())
}

fn plot(epochs: &[Epoch]) -> Result<String> {
    let training: Vec<_> = epochs
        .iter()
        .map(|epoch| (epoch.step, epoch.training_loss))
        .collect();
    let validation: Vec<_> = epochs
        .iter()
        .filter_map(|epoch| Some((epoch.step, epoch.validation?.loss)))
        .collect();
    let highest = training
        .iter()
        .chain(&validation)
        .map(|(_, loss)| *loss)
        .fold(0.1, f64::max);
    let mut svg = String::new();
    {
        let canvas = SVGBackend::with_string(&mut svg, (800, 480)).into_drawing_area();
        canvas.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&canvas)
            .margin(20)
            .set_left_and_bottom_label_area_size(50)
            .build_cartesian_2d(
                0..epochs.last().map_or(1, |epoch| epoch.step),
                0.0..1.05 * highest,
            )?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .x_desc("step")
            .y_desc("loss")
            .draw()?;
        for (name, points, colour) in [
            ("training", training, BLUE),
            ("validation", validation, RED),
        ] {
            chart
                .draw_series(LineSeries::new(points, colour.stroke_width(2)).point_size(2))?
                .label(name)
                .legend(move |(x, y)| {
                    PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2))
                });
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperRight)
            .draw()?;
        canvas.present()?;
    }
    Ok(svg)
}
