//! The distance functions and matrix layouts of TSPLIB (Reinelt, "TSPLIB 95").

use std::ops::Range;

/// TSPLIB's geographical distances are defined with this value of pi, and differ with a better one.
const PI_OF_TSPLIB: f64 = 3_141_592.0 / 1e6;

const EARTH_RADIUS_IN_KILOMETRES: f64 = 6378.388;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Metric {
    Euclidean,
    EuclideanRoundedUp,
    Manhattan,
    Maximum,
    PseudoEuclidean,
    Geographical,
}

/// Each `EDGE_WEIGHT_TYPE` but `EXPLICIT`, with its metric and its number of coordinates.
pub(super) const METRICS: [(&str, (Metric, usize)); 9] = [
    ("EUC_2D", (Metric::Euclidean, 2)),
    ("EUC_3D", (Metric::Euclidean, 3)),
    ("CEIL_2D", (Metric::EuclideanRoundedUp, 2)),
    ("MAN_2D", (Metric::Manhattan, 2)),
    ("MAN_3D", (Metric::Manhattan, 3)),
    ("MAX_2D", (Metric::Maximum, 2)),
    ("MAX_3D", (Metric::Maximum, 3)),
    ("ATT", (Metric::PseudoEuclidean, 2)),
    ("GEO", (Metric::Geographical, 2)),
];

impl Metric {
    pub(super) fn distance(self, p: [f64; 3], q: [f64; 3]) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|axis| (p[axis] - q[axis]).abs());
        let nearest = |value: f64| (value + 0.5).floor();
        match self {
            Self::Euclidean => nearest((x * x + y * y + z * z).sqrt()),
            Self::EuclideanRoundedUp => (x * x + y * y).sqrt().ceil(),
            Self::Manhattan => nearest(x + y + z),
            Self::Maximum => nearest(x.max(y).max(z)),
            Self::PseudoEuclidean => ((x * x + y * y) / 10.0).sqrt().ceil(),
            Self::Geographical => {
                let [latitude_p, longitude_p, latitude_q, longitude_q] = [p[0], p[1], q[0], q[1]].map(radians);
                let across = (longitude_p - longitude_q).cos();
                let (apart, together) = ((latitude_p - latitude_q).cos(), (latitude_p + latitude_q).cos());
                let cosine = ((1.0 + across) * apart - (1.0 - across) * together) / 2.0;
                (EARTH_RADIUS_IN_KILOMETRES * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor()
            }
        }
    }

    /// Where a point lies on a map.
    pub(super) fn position(self, [x, y, _]: [f64; 3]) -> (f64, f64) {
        if self == Self::Geographical { (y, x) } else { (x, y) }
    }
}

/// From degrees, with the minutes as the first two decimals.
fn radians(coordinate: f64) -> f64 {
    PI_OF_TSPLIB * (coordinate.trunc() + coordinate.fract() * 5.0 / 3.0) / 180.0
}

/// Which cells of each row a file lists. A triangle by columns is the opposite triangle by rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Full,
    Upper,
    UpperWithDiagonal,
    Lower,
    LowerWithDiagonal,
}

pub(super) const LAYOUTS: [(&str, Layout); 9] = [
    ("FULL_MATRIX", Layout::Full),
    ("UPPER_ROW", Layout::Upper),
    ("LOWER_ROW", Layout::Lower),
    ("UPPER_DIAG_ROW", Layout::UpperWithDiagonal),
    ("LOWER_DIAG_ROW", Layout::LowerWithDiagonal),
    ("UPPER_COL", Layout::Lower),
    ("LOWER_COL", Layout::Upper),
    ("UPPER_DIAG_COL", Layout::LowerWithDiagonal),
    ("LOWER_DIAG_COL", Layout::UpperWithDiagonal),
];

impl Layout {
    pub(super) fn columns(self, row: usize, n: usize) -> Range<usize> {
        match self {
            Self::Full => 0..n,
            Self::Upper => row + 1..n,
            Self::UpperWithDiagonal => row..n,
            Self::Lower => 0..row,
            Self::LowerWithDiagonal => 0..row + 1,
        }
    }
}
