//! De Casteljau's algorithm and the Bernstein basis.
//!
//! Parts of a curve come from its blossom, which takes only convex combinations and so stays
//! accurate at any degree, at a cost that grows with the cube of the degree.

use std::ops::{Add, Mul};

/// The control values of the part of a Bézier curve between the parameters `from` and `to`.
///
/// Value `i` is the blossom at `from`, taken `degree - i` times, and `to`, taken `i` times.
pub(in crate::model) fn part<T: Copy + Add<Output = T> + Mul<f64, Output = T>>(
    control: &[T],
    from: f64,
    to: f64,
) -> Vec<T> {
    let degree = control.len() - 1;
    let mut work = control.to_vec();
    (0..=degree)
        .map(|index| {
            work.copy_from_slice(control);
            for step in 0..degree {
                let t = if step < degree - index { from } else { to };
                for i in 0..degree - step {
                    work[i] = work[i] * (1.0 - t) + work[i + 1] * t;
                }
            }
            work[0]
        })
        .collect()
}

/// The `N` Bernstein polynomials of degree `N - 1` at `t`.
#[inline(always)]
pub(crate) fn bernstein<const N: usize>(t: f64) -> [f64; N] {
    let mut basis = [0.0; N];
    basis[0] = 1.0;
    for degree in 1..N {
        for i in (1..=degree).rev() {
            basis[i] = basis[i] * (1.0 - t) + basis[i - 1] * t;
        }
        basis[0] *= 1.0 - t;
    }
    basis
}

/// The parameter intervals into which the split parameters cut [0, 1].
pub(in crate::model) fn intervals(splits: &[f64]) -> impl Iterator<Item = (f64, f64)> + '_ {
    let starts = std::iter::once(0.0).chain(splits.iter().copied());
    starts.zip(splits.iter().copied().chain([1.0]))
}
