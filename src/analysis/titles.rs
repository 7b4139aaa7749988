//! What a view's settings and measures are called.

use super::series::grid_cell;
use super::target::AnyTarget;
use super::view::{Measure, View};
use crate::experiment::FitId;
use crate::metric::Metric;
use crate::plural::counted;

impl View<'_> {
    /// What the `segments` of these fits are, in the plural.
    pub fn segments_in_words(&self, fit_ids: &[FitId]) -> &'static str {
        let harmonics = fit_ids.iter().filter(|&&fit_id| {
            self.series
                .counts_harmonics(self.dataset.fits[fit_id].method)
        });
        match harmonics.count() {
            0 => "segments",
            count if count == fit_ids.len() => "harmonics",
            _ => "segments or harmonics",
        }
    }

    /// The target that these fits share.
    pub fn target_in_words(&self, fit_ids: &[FitId]) -> String {
        match self.target(fit_ids[0]) {
            AnyTarget::Budget(budget) => match self.segments_in_words(fit_ids) {
                "harmonics" => counted(budget as usize, "harmonic"),
                _ if budget == 1.0 => counted(1, "segment"),
                segments => format!("{budget} {segments}"),
            },
            target => target.in_words(self.unit),
        }
    }

    /// The series as its own comparison knows it, with its dx and dy if it has them.
    pub fn short_title(&self, fit_id: FitId) -> String {
        self.with_cell(self.series.name(self.series_of(fit_id)), fit_id)
    }

    /// The same with its target, and with its comparison if another has a fit of that title.
    pub fn title(&self, fit_id: FitId) -> String {
        let title = self.with_target(self.short_title(fit_id), fit_id);
        let name = |fit_id: FitId| self.series.name(self.series_of(fit_id));
        let is_alike = |&other: &FitId| {
            self.comparison_of(other) != self.comparison_of(fit_id)
                && name(other) == name(fit_id)
                && self.target(other) == self.target(fit_id)
        };
        match self.comparison_name(fit_id) {
            comparison if !comparison.is_empty() && self.compared.iter().any(is_alike) => {
                format!("{title} ({comparison})")
            }
            _ => title,
        }
    }

    /// What CSV files call the fit: every key that sets it apart within the experiment.
    pub fn full_title(&self, fit_id: FitId) -> String {
        let name = self.series.full_name(self.series_of(fit_id));
        self.with_target(self.with_cell(name, fit_id), fit_id)
    }

    /// A series where it stands among those of other comparisons.
    pub fn series_title(&self, fit_id: FitId) -> String {
        let series = self.series_of(fit_id);
        let name = self.series.name(series);
        match self.comparison_name(fit_id) {
            comparison if !comparison.is_empty() && name != self.series.full_name(series) => {
                format!("{name} ({comparison})")
            }
            _ => name.to_owned(),
        }
    }

    /// The target of a fit, after the name of its comparison.
    pub fn occasion(&self, fit_id: FitId) -> String {
        let target = self.target_in_words(&self.rivals_of(fit_id));
        let mut parts = vec![self.comparison_name(fit_id), &target];
        parts.retain(|part| !part.is_empty());
        parts.join(", ")
    }

    fn with_cell(&self, name: &str, fit_id: FitId) -> String {
        match grid_cell(&self.setting(fit_id).settings) {
            Some((dx, dy)) => format!("{name} (dx {dx}, dy {dy})"),
            None => name.to_owned(),
        }
    }

    fn with_target(&self, title: String, fit_id: FitId) -> String {
        match self.target(fit_id) {
            AnyTarget::None => title,
            _ => format!("{title}, {}", self.target_in_words(&[fit_id])),
        }
    }

    /// Whether a measure is in the shapes' own unit.
    pub fn is_length(&self, measure: Measure) -> bool {
        self.heading(measure).ends_with(&format!("({})", self.unit))
    }

    /// The measure's column.
    pub fn column(&self, measure: Measure) -> &'static str {
        match measure {
            Measure::Segments => "segments",
            Measure::Numbers => "numbers",
            Measure::Bits => "bits",
            Measure::BitsPerPoint => "bits_per_point",
            Measure::Points => "points",
            Measure::FitSeconds => "fit_seconds",
            Measure::Tries => "tries",
            Measure::CallSeconds => "call_seconds",
            Measure::FitError => "fit_hausdorff",
            Measure::CleanHausdorff => "clean_hausdorff",
            Measure::CleanMeanDistance => "clean_mean_distance",
            Measure::KnotShift => "knot_shift",
            Measure::Metric(metric) => self.plan.metrics[metric].name(),
        }
    }

    /// The unit of a fit's [`error`](Self::error).
    pub fn error_unit(&self, fit_id: FitId) -> String {
        match self.error(fit_id) {
            Measure::FitError => self.unit.to_owned(),
            _ => format!("{}²", self.unit),
        }
    }

    /// The same after its short name.
    pub fn error_heading(&self, fit_id: FitId) -> String {
        let name = if self.error(fit_id) == Measure::FitError {
            "Error"
        } else {
            "ISE"
        };
        format!("{name} ({})", self.error_unit(fit_id))
    }

    /// The measure inside a sentence, with no unit.
    pub fn measure_in_words(&self, measure: Measure) -> String {
        let heading = self.heading(measure);
        let words = heading.split(" (").next().unwrap_or_default();
        match measure {
            Measure::Metric(_) => words.to_owned(),
            _ => words.to_lowercase(),
        }
    }

    /// The measure in words, with its unit.
    pub fn heading(&self, measure: Measure) -> String {
        let from_vertices = self.outcome.manifest.averages_over_vertices();
        let length = |name: &str| format!("{name} ({})", self.unit);
        match measure {
            Measure::Segments => "Segments".to_owned(),
            Measure::Numbers => "Stored numbers".to_owned(),
            Measure::Bits => "Bits".to_owned(),
            Measure::BitsPerPoint => "Bits a contour point".to_owned(),
            Measure::Points => "Points drawn".to_owned(),
            Measure::FitSeconds => "Fitting time (s)".to_owned(),
            Measure::Tries => "Tries".to_owned(),
            Measure::CallSeconds => "One call (s)".to_owned(),
            Measure::FitError => length("Error of the limit curve"),
            Measure::CleanHausdorff => length("Error to the clean contour"),
            Measure::CleanMeanDistance => length("Mean distance to it"),
            Measure::KnotShift => length("Knot shift"),
            Measure::Metric(metric) => match self.plan.metrics[metric] {
                Metric::MeanDistance if from_vertices => length("Mean distance from vertices"),
                Metric::RmsDistance if from_vertices => length("RMS distance from vertices"),
                Metric::Hd95 if from_vertices => length("HD95 from vertices"),
                Metric::Hausdorff => length("Hausdorff distance"),
                Metric::HausdorffPoints => length("Vertex Hausdorff distance"),
                Metric::MeanDistance => length("Mean distance"),
                Metric::Hd95 => length("HD95"),
                Metric::RmsDistance => length("RMS distance"),
                Metric::MeanDistancePoints => length("Mean distance from vertices"),
                Metric::RmsDistancePoints => length("RMS distance from vertices"),
                Metric::Hd95Points => length("HD95 from vertices"),
                Metric::Frechet => length("Fréchet distance"),
                Metric::AreaOverlap => "Area overlap (IoU)".to_owned(),
                Metric::MaskIou => "Mask IoU".to_owned(),
                Metric::Ise => format!("ISE ({}²)", self.unit),
                Metric::CompressionRatio => "Compression ratio".to_owned(),
                Metric::FigureOfMerit => "Figure of merit".to_owned(),
                Metric::Fidelity => "Fidelity".to_owned(),
                Metric::Efficiency => "Efficiency".to_owned(),
                Metric::Merit => "Merit".to_owned(),
                Metric::RelativeHausdorff => "Hausdorff distance / diagonal".to_owned(),
                Metric::RelativeMeanDistance => "Mean distance / diagonal".to_owned(),
                Metric::BoxDimension => "Box dimension".to_owned(),
                Metric::LengthRatio => "Length / the contour's length".to_owned(),
            },
        }
    }
}
