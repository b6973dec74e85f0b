//! The cheapest one-to-one pairing, by shortest augmenting paths (Crouse 2016).
//!
//! Chords often have several equally cheap pairings, and the mechanical distances depend on which
//! is taken. The published figures come from SciPy's `linear_sum_assignment`, so ties are broken
//! in its order here, which no assignment crate promises.

/// For each column, the row that it is paired with. Every row is paired, so there must be at
/// least as many columns.
pub(super) fn cheapest(
    rows: usize,
    columns: usize,
    cost: impl Fn(usize, usize) -> i32,
) -> Vec<Option<usize>> {
    let mut row_of: Vec<Option<usize>> = vec![None; columns];
    let mut prices = vec![0; columns];
    for new_row in 0..rows {
        let mut distances: Vec<i32> = (0..columns).map(|c| cost(new_row, c) - prices[c]).collect();
        // The column whose row the shortest path to each column comes from.
        let mut came_from = vec![None; columns];
        let mut open: Vec<usize> = (0..columns).rev().collect();
        let mut closed = Vec::new();
        let mut column = loop {
            let nearest = open.swap_remove(place_of_nearest(&open, &distances, &row_of));
            let Some(row) = row_of[nearest] else {
                break nearest;
            };
            closed.push(nearest);
            let at_row = distances[nearest] - (cost(row, nearest) - prices[nearest]);
            for &other in &open {
                let distance = at_row + cost(row, other) - prices[other];
                if distance < distances[other] {
                    (distances[other], came_from[other]) = (distance, Some(nearest));
                }
            }
        };
        for passed in closed {
            prices[passed] -= distances[column] - distances[passed];
        }
        while let Some(previous) = came_from[column] {
            row_of[column] = row_of[previous];
            column = previous;
        }
        row_of[column] = Some(new_row);
    }
    row_of
}

/// Of the nearest columns in `open`, the last that is free, or else the first.
fn place_of_nearest(open: &[usize], distances: &[i32], row_of: &[Option<usize>]) -> usize {
    let rank = |&place: &usize| {
        let column = open[place];
        let order = if row_of[column].is_none() {
            -1 - place as isize
        } else {
            place as isize
        };
        (distances[column], order)
    };
    (0..open.len()).min_by_key(rank).unwrap_or(0)
}
