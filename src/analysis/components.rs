//! The first two principal components of a table.

use nalgebra::{DMatrix, DVector, DVectorView};

/// An axis with less of the total variance than this holds only rounding.
const LEAST_SHARE: f64 = 1e-12;

pub(crate) struct Components {
    mean: DVector<f64>,
    /// Of unit length, with the largest entry positive; or all zero where no variance is left.
    axes: [DVector<f64>; 2],
    /// Each axis' share of the total variance.
    pub shares: [f64; 2],
}

impl Components {
    /// `None` for fewer than two rows.
    pub fn of(rows: &[&[f64]]) -> Option<Self> {
        let width = rows.get(1)?.len();
        let vectors = || rows.iter().map(|row| DVectorView::from_slice(row, width));
        let mean = vectors().fold(DVector::zeros(width), |sum, row| sum + row) / rows.len() as f64;
        // Row by row, since a product of whole matrices rounds differently on each processor.
        let mut scatter = DMatrix::zeros(width, width);
        for row in vectors() {
            let centred = row - &mean;
            scatter.ger(1.0, &centred, &centred, 1.0);
        }
        let total = scatter.trace();
        let mut components = Self {
            mean,
            axes: [DVector::zeros(width), DVector::zeros(width)],
            shares: [0.0; 2],
        };
        if total > 0.0 {
            let eigen = scatter.symmetric_eigen();
            let mut order: Vec<usize> = (0..width).collect();
            order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
            for (rank, column) in order.into_iter().take(2).enumerate() {
                let share = eigen.eigenvalues[column] / total;
                if share > LEAST_SHARE {
                    let axis = eigen.eigenvectors.column(column);
                    components.axes[rank] = axis * axis[axis.iamax()].signum();
                    components.shares[rank] = share;
                }
            }
        }
        Some(components)
    }

    pub fn scores(&self, row: &[f64]) -> [f64; 2] {
        let centred = DVectorView::from_slice(row, row.len()) - &self.mean;
        self.axes.each_ref().map(|axis| centred.dot(axis))
    }
}
