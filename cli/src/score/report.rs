//! Scores as a table or as JSON.

use anyhow::Result;
use concord_core::metrics::{Level, Scores};
use serde_json::{Map, Value};

use crate::console;

const COLUMNS: [&str; 4] = ["mir_eval", "tbt", "mech", "mech_cons"];

/// A name and a figure for each column that is defined for it.
type Row = (&'static str, [Option<f64>; 4]);

pub fn print(scores: &Scores, caption: &str, json: bool) -> Result<()> {
    let rows = rows(scores);
    console::print(|stdout| {
        if json {
            writeln!(stdout, "{:#}", object(&rows))
        } else {
            write!(stdout, "{caption}\n\n{}", table(&rows))
        }
    })
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn rows(scores: &Scores) -> Vec<Row> {
    let levels = Level::ALL.iter().map(|&level| {
        let score = scores.at(level);
        let graded = score.graded;
        (
            level.name(),
            [
                Some(score.mir_eval),
                graded.map(|g| g.tbt),
                graded.map(|g| g.mech),
                graded.map(|g| g.mech_cons),
            ],
        )
    });
    let segmentation = scores.segmentation();
    let shares = [
        ("seg", Some(segmentation.seg)),
        ("overseg", Some(segmentation.overseg)),
        ("underseg", Some(segmentation.underseg)),
        ("inverted", scores.inverted()),
        ("inv_precision", scores.inversion_precision()),
        ("inv_f", scores.inversion_f()),
        ("exact", scores.exact()),
    ];
    levels
        .chain(shares.map(|(name, share)| (name, [share, None, None, None])))
        .collect()
}

fn object(rows: &[Row]) -> Value {
    let entry = |(name, figures): &Row| {
        let columns = COLUMNS
            .iter()
            .zip(figures)
            .map(|(&column, &figure)| (column.into(), figure.into()));
        (name.to_string(), Value::Object(columns.collect()))
    };
    rows.iter().map(entry).collect::<Map<_, _>>().into()
}

fn table(rows: &[Row]) -> String {
    // A long name takes its room from the first cell, so that the columns stay where they are.
    let line = |name: &str, [first, others @ ..]: [String; 4]| {
        let others = others.map(|cell| format!("{cell:>11}")).concat();
        format!("{name}{first:>width$}{others}\n", width = 23 - name.len())
    };
    let cell = |figure: Option<f64>| figure.map_or("-".into(), |figure| format!("{figure:.3}"));
    let body: String = rows
        .iter()
        .map(|(name, figures)| line(name, figures.map(cell)))
        .collect();
    line("level", COLUMNS.map(String::from)) + &body
}
