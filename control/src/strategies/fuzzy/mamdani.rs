//! A Mamdani engine: triangular sets, min and max, and exact centroids.

use crate::parameters::{Setting, Value};
use crate::prelude::*;

/// A membership function: left foot, peak, right foot.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Triangle(pub f64, pub f64, pub f64);

impl Triangle {
    pub fn degree(self, x: f64) -> f64 {
        let Self(left, peak, right) = self;
        if x <= left || x >= right {
            0.0
        } else if x < peak {
            (x - left) / (peak - left)
        } else {
            ((right - x) / (right - peak)).max(0.0)
        }
    }

    /// Where the triangle bends when it is cut off at `height`.
    fn corners(self, height: f64) -> [f64; 4] {
        let Self(left, peak, right) = self;
        [
            left,
            left + height * (peak - left),
            right - height * (right - peak),
            right,
        ]
    }
}

/// The sets of one variable.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sets<const N: usize>(pub [Triangle; N]);

impl<const N: usize> Sets<N> {
    /// Peaks `step` apart from `first`, each with its feet at its neighbours' peaks.
    pub fn even(first: f64, step: f64) -> Self {
        let at = |index: f64| first + step * index;
        Self(core::array::from_fn(|i| {
            Triangle(at(i as f64 - 1.0), at(i as f64), at(i as f64 + 1.0))
        }))
    }

    pub fn degrees(&self, x: f64) -> [f64; N] {
        self.0.map(|set| set.degree(x))
    }

    /// The centroid, between `low` and `high`, of the union of the sets cut off at `strengths`.
    /// It is 0 if no rule fired.
    pub fn centroid(&self, strengths: &[f64], low: f64, high: f64) -> f64 {
        let corners: [_; N] =
            core::array::from_fn(|i| (strengths[i] > 0.0).then(|| self.0[i].corners(strengths[i])));
        let heights = |x: f64| -> [f64; N] {
            core::array::from_fn(|i| {
                if corners[i].is_some() {
                    self.0[i].degree(x).min(strengths[i])
                } else {
                    0.0
                }
            })
        };
        let (mut start, mut sum) = ((low, heights(low)), Integral::default());
        while start.0 < high {
            let next = |corners: &[f64; 4]| corners.iter().copied().find(|at| *at > start.0);
            let x = corners
                .iter()
                .flatten()
                .filter_map(next)
                .fold(high, f64::min);
            let end = (x, heights(x));
            sum.add_envelope(start, end);
            start = end;
        }
        if sum.area > 0.0 {
            sum.moment / sum.area
        } else {
            0.0
        }
    }
}

#[derive(Default)]
struct Integral {
    area: f64,
    moment: f64,
}

impl Integral {
    /// Adds the highest of `N` straight lines, each given by its heights at both ends.
    fn add_envelope<const N: usize>(
        &mut self,
        (x0, y0): (f64, [f64; N]),
        (x1, y1): (f64, [f64; N]),
    ) {
        let highest = |y: &[f64; N]| (0..N).max_by(|&a, &b| y[a].total_cmp(&y[b])).unwrap_or(0);
        let (first, last) = (highest(&y0), highest(&y1));
        let (lead, lag) = (y0[first] - y0[last], y1[last] - y1[first]);
        if lead.min(lag) > 1e-12 {
            let share = lead / (lead + lag);
            let crossing = (
                x0 + share * (x1 - x0),
                core::array::from_fn(|i| y0[i] + share * (y1[i] - y0[i])),
            );
            self.add_envelope((x0, y0), crossing);
            self.add_envelope(crossing, (x1, y1));
        } else {
            let (a, b) = (y0[first], y1[last]);
            self.area += (x1 - x0) * (a + b) / 2.0;
            self.moment += (x1 - x0) * (x0 * (2.0 * a + b) + x1 * (a + 2.0 * b)) / 6.0;
        }
    }
}

/// What a rule asks of one input.
#[derive(Debug, Clone, Copy)]
pub enum Term {
    Any,
    Is(usize),
    IsNot(usize),
}

/// How a rule joins its terms.
#[derive(Debug, Clone, Copy)]
pub enum Join {
    And,
    Or,
}

/// One row of a rule table: terms for `I` inputs, and the set concluded for each of `O` outputs.
pub type Rule<const I: usize, const O: usize> = (Join, [Term; I], [Option<usize>; O]);

/// How strongly `rules` conclude each of the (up to `M`) sets of each output.
pub fn infer<const I: usize, const O: usize, const N: usize, const M: usize>(
    rules: &[Rule<I, O>],
    degrees: &[[f64; N]; I],
) -> [[f64; M]; O] {
    let mut strengths = [[0.0_f64; M]; O];
    for (join, terms, conclusions) in rules {
        let truths = terms
            .iter()
            .zip(degrees)
            .filter_map(|(term, degrees)| match *term {
                Term::Any => None,
                Term::Is(set) => Some(degrees[set]),
                Term::IsNot(set) => Some(1.0 - degrees[set]),
            });
        let strength = match join {
            Join::And => truths.fold(1.0, f64::min),
            Join::Or => truths.fold(0.0, f64::max),
        };
        for (output, conclusion) in strengths.iter_mut().zip(conclusions) {
            if let Some(set) = *conclusion {
                output[set] = output[set].max(strength);
            }
        }
    }
    strengths
}

impl<const N: usize> Setting for Sets<N> {
    fn from_value(value: &Value) -> Result<Self, String> {
        let numbers = Vec::from_value(value)?;
        if numbers.len() != 3 * N || !numbers.chunks_exact(3).all(|x| x[0] < x[1] && x[1] < x[2]) {
            return Err(format!(
                "{N} triangles in one list, each as left foot < peak < right foot"
            ));
        }
        Ok(Self(core::array::from_fn(|i| {
            Triangle(numbers[3 * i], numbers[3 * i + 1], numbers[3 * i + 2])
        })))
    }

    fn to_value(&self) -> Value {
        Value::Floats(
            self.0
                .iter()
                .flat_map(|set| [set.0, set.1, set.2])
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_centroid_agrees_with_fine_sampling(
            shapes in proptest::array::uniform4((-0.9..0.9, 0.05..1.0, 0.05..1.0)),
            strengths in proptest::array::uniform4(0.01..1.0),
        ) {
            let sets = Sets(shapes.map(|(peak, left, right)| Triangle(peak - left, peak, peak + right)));
            let union = |x: f64| sets.degrees(x).iter().zip(strengths).map(|(d, s)| d.min(s)).fold(0.0, f64::max);
            let samples = || (0..20_000).map(|i| (f64::from(i) + 0.5) / 10_000.0 - 1.0);
            let sampled = samples().map(|x| x * union(x)).sum::<f64>() / samples().map(union).sum::<f64>();
            prop_assert!((sets.centroid(&strengths, -1.0, 1.0) - sampled).abs() < 1e-5);
        }
    }

    #[test]
    fn an_output_with_no_fired_rule_is_zero() {
        assert_eq!(
            Sets::<3>::even(0.5, 0.25).centroid(&[0.0; 3], 0.0, 1.0),
            0.0
        );
    }

    #[test]
    fn breakpoints_out_of_order_are_refused() {
        assert!(Sets::<1>::from_value(&Value::Floats(vec![0.0, 0.5, 1.0])).is_ok());
        assert!(Sets::<1>::from_value(&Value::Floats(vec![0.0, 1.0, 1.0])).is_err());
        assert!(Sets::<2>::from_value(&Value::Floats(vec![0.0, 0.5, 1.0])).is_err());
    }
}
