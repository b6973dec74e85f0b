//! Icons as strokes, so that they are sharp at any scale.

use egui::{Color32, Painter, Pos2, Stroke, vec2};

#[derive(Clone, Copy)]
pub enum Icon {
    Undo,
    Redo,
    Bin,
    Plus,
    Minus,
    Fit,
    Follow,
    Chevron,
    Tick,
    Close,
    Grip,
    Flag,
    Save,
    Split,
    MergeLeft,
    MergeRight,
    Revert,
    Repeat,
    Left,
    Right,
    Speaker,
    Muted,
}

type Strokes = &'static [&'static [(i8, i8)]];

#[rustfmt::skip]
const SPEAKER: &[(i8, i8)] = &[(-13, -4), (-7, -4), (0, -11), (0, 11), (-7, 4), (-13, 4), (-13, -4)];

impl Icon {
    pub const SIZE: f32 = 16.0;

    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let flip = if matches!(self, Self::Redo | Self::MergeRight | Self::Right) {
            -1.0
        } else {
            1.0
        };
        for stroke in self.strokes() {
            let place = |&(x, y): &(i8, i8)| centre + vec2(flip * f32::from(x), f32::from(y)) / 2.0;
            match stroke {
                [dot] => painter.circle_filled(place(dot), 1.3, colour),
                _ => painter.line(stroke.iter().map(place).collect(), Stroke::new(1.5, colour)),
            };
        }
    }

    /// In half points from the centre. A single point is a dot.
    #[rustfmt::skip]
    fn strokes(self) -> Strokes {
        match self {
            Self::Undo | Self::Redo => &[
                &[(-5, -11), (-11, -5), (-5, 1)],
                &[(-11, -5), (3, -5), (7, -4), (10, -1), (11, 3), (10, 7), (7, 10), (3, 11), (-4, 11)],
            ],
            Self::Bin => &[
                &[(-12, -7), (12, -7)],
                &[(-4, -7), (-4, -12), (4, -12), (4, -7)],
                &[(-9, -7), (-7, 12), (7, 12), (9, -7)],
            ],
            Self::Plus => &[&[(-10, 0), (10, 0)], &[(0, -10), (0, 10)]],
            Self::Minus => &[&[(-10, 0), (10, 0)]],
            Self::Fit => &[
                &[(-12, -4), (-12, -10), (-5, -10)], &[(12, -4), (12, -10), (5, -10)],
                &[(-12, 4), (-12, 10), (-5, 10)], &[(12, 4), (12, 10), (5, 10)],
            ],
            Self::Follow => &[&[(-11, -11), (-11, 11)], &[(-5, 0), (11, 0)], &[(4, -7), (11, 0), (4, 7)]],
            Self::Chevron => &[&[(-7, -3), (0, 4), (7, -3)]],
            Self::Tick => &[&[(-9, 0), (-3, 6), (9, -7)]],
            Self::Close => &[&[(-8, -8), (8, 8)], &[(8, -8), (-8, 8)]],
            Self::Grip => &[&[(-4, -9)], &[(4, -9)], &[(-4, 0)], &[(4, 0)], &[(-4, 9)], &[(4, 9)]],
            Self::Flag => &[&[(-8, 13), (-8, -11), (10, -11), (5, -5), (10, 1), (-8, 1)]],
            Self::Save => &[
                &[(0, -12), (0, 4)], &[(-6, -2), (0, 4), (6, -2)],
                &[(-11, 4), (-11, 11), (11, 11), (11, 4)],
            ],
            Self::Split => &[
                &[(0, -13), (0, 13)],
                &[(-5, -7), (-13, -7), (-13, 7), (-5, 7)], &[(5, -7), (13, -7), (13, 7), (5, 7)],
            ],
            Self::MergeLeft | Self::MergeRight => &[
                &[(2, -10), (12, -10), (12, 10), (2, 10)],
                &[(5, 0), (-12, 0)], &[(-6, -6), (-12, 0), (-6, 6)],
            ],
            Self::Repeat => &[
                &[(11, -12), (11, 12)], &[(9, -12), (9, 12)], &[(3, -12), (3, 12)], &[(-6, -5)], &[(-6, 5)],
            ],
            Self::Left | Self::Right => &[&[(10, 0), (-10, 0)], &[(-3, -7), (-10, 0), (-3, 7)]],
            Self::Speaker => &[
                SPEAKER, &[(5, -5), (7, 0), (5, 5)], &[(10, -10), (13, -4), (13, 4), (10, 10)],
            ],
            Self::Muted => &[SPEAKER, &[(5, -5), (14, 5)], &[(14, -5), (5, 5)]],
            Self::Revert => &[
                &[(-11, -12), (-11, -4), (-3, -4)],
                &[(-10, -4), (-6, -9), (0, -11), (6, -9), (10, -5), (11, 0), (10, 5), (6, 9), (0, 11), (-6, 9), (-9, 6)],
            ],
        }
    }
}
