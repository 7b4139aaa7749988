//! One shape's fits as they are iterated: methods down, iterations across, and the limit curve last.

use super::panel::GAP;
use crate::analysis::series::{GroupId, count_in_words};
use crate::analysis::view::{MAIN_METRIC, Measure, Rendering, View};
use crate::contour::Contour;
use crate::error::Result;
use crate::experiment::{FitId, Plates, RenderId};
use crate::geometry::{Bounds, Figure, Index, Point, rings};
use crate::metric::worst_point;
use crate::plural::counted;
use crate::report::digits::significant;
use crate::report::draw::{
    Align, Canvas, Colour, INK, LINE_HEIGHT, Paint, RED, StampId, Style, Viewport, Widths, shorten,
};
use crate::report::plots::data_line;
use crate::report::tables::thinned;
use crate::report::words::{capitalised, plain};
use crate::run::ShapeResults;

pub(super) const NOTE: &str = "Each fit over the grey shape. Beneath it stands its Hausdorff distance, whose place is ringed.";
pub(super) const MOST_STRIPS: usize = 7;
/// The limit curve's column comes on top of these.
const MOST_COLUMNS: usize = 6;
const WIDEST_PANEL: f64 = 130.0;
/// A journal's page, less room for a caption.
const TALLEST_PLATE: f64 = 660.0;
/// A rendering that strays further than this share of the diagonal is cut off.
const FARTHEST_SHOWN: f64 = 0.6;
/// The limit curve is drawn within this share of its diagonal.
const FLATNESS: f64 = 2e-4;
const SHAPE: Colour = Colour::hex(0xdedede);
const RULE: Paint = Paint::stroke(Colour::hex(0xb4b4b4), 0.3);

/// One setting's renderings in one group, side by side.
pub(super) type Strip = Vec<Rendering>;

pub(super) fn strips_in(view: &View<'_>, fit_ids: &[FitId], group: GroupId) -> Vec<Strip> {
    let strip = |&fit_id: &FitId| thinned(&view.renderings_in(fit_id, group), MOST_COLUMNS);
    fit_ids
        .iter()
        .map(strip)
        .filter(|strip| !strip.is_empty())
        .collect()
}

/// The pages that every shape gets: everything if it fits one page; else each series' coarsest fit, in
/// every group or in its first; and if that is too much still, the `pictured` fits.
pub(super) fn pages(view: &View<'_>, pictured: &[FitId]) -> Vec<Vec<Strip>> {
    let in_all_groups = |fit_ids: &[FitId]| -> Vec<Strip> {
        let groups = view.groups(fit_ids).into_iter();
        groups
            .flat_map(|group| strips_in(view, fit_ids, group))
            .collect()
    };
    let in_first_group = |fit_ids: &[FitId]| -> Vec<Strip> {
        let first = |fit_id: &FitId| in_all_groups(&[*fit_id]).into_iter().next();
        fit_ids.iter().filter_map(first).collect()
    };
    let (all, coarsest): (Vec<FitId>, _) = (view.dataset.fit_ids().collect(), view.coarsest());
    let choices = [
        in_all_groups(&all),
        in_all_groups(&coarsest),
        in_first_group(&coarsest),
        in_all_groups(pictured),
    ];
    let fits_a_page =
        |strips: &Vec<Strip>| strips.len() <= MOST_STRIPS || view.plan.plates == Plates::All;
    let chosen = choices
        .into_iter()
        .find(fits_a_page)
        .unwrap_or_else(|| in_first_group(pictured));
    let pages = chosen.len().div_ceil(MOST_STRIPS).max(1);
    chosen
        .chunks(chosen.len().div_ceil(pages).max(1))
        .map(<[Strip]>::to_vec)
        .collect()
}

/// The rows' figures for the shape at this position, as CSV. A chaos game's are means over its repeats.
pub(super) fn data(view: &View<'_>, shape: usize, strips: &[Strip]) -> String {
    let mut data = "name,iterations,numbers,error\n".to_owned();
    for strip in strips {
        let (fit_id, name) = (strip[0].fit_id, view.short_title(strip[0].fit_id));
        let drawn = strip.iter().map(|&rendering| {
            let [numbers, error] = [Measure::Numbers, MAIN_METRIC]
                .map(|measure| view.sample(rendering, measure)[shape]);
            [view.iterations(rendering), numbers, error]
        });
        let [numbers, error] = [Measure::Numbers, Measure::FitError]
            .map(|measure| view.fit_sample(fit_id, measure)[shape]);
        for values in drawn.chain([[Some(f64::INFINITY), numbers, error]]) {
            data += &data_line(&[&name], &values.map(|value| value.unwrap_or(f64::NAN)));
        }
    }
    data
}

/// What one panel shows.
struct Panel {
    /// Or else why there is none.
    curve: std::result::Result<Figure, &'static str>,
    /// Known beforehand for a limit curve.
    error: Option<f64>,
    /// Set where the panels of a row store different numbers.
    numbers: Option<usize>,
}

/// What the panels of one plate share.
struct Grid<'a> {
    view: &'a View<'a>,
    shape: &'a ShapeResults<'a>,
    contour: &'a Contour,
    index: Index,
    world: Bounds,
    /// From one column to the next, and a drawing's size.
    pitch: f64,
    size: Point,
    backdrop: StampId,
}

pub(super) fn draw(view: &View<'_>, shape: &ShapeResults<'_>, strips: &[Strip]) -> Result<Canvas> {
    let widths = Widths::of(view.plan);
    let contour = shape.contour()?;
    let world = world_of(view, shape, &contour, strips)?;
    let columns = strips.iter().map(Vec::len).max().unwrap_or(0) as f64 + 1.0;
    let pitch = ((widths.plate - GAP) / columns).min(WIDEST_PANEL);
    let room = TALLEST_PLATE / strips.len() as f64 - 4.0 * LINE_HEIGHT;
    let height = (pitch - 2.0) * (world.size().y / world.size().x).clamp(0.3, 1.15);
    let size = Point::new(pitch - 2.0, height.min(room.max(44.0)));
    let mut canvas = Canvas::new((pitch * columns + GAP).max(widths.plot));
    let frame = Bounds {
        min: Point::ZERO,
        max: size,
    };
    let outline =
        Viewport::new(world, frame, contour.y_up).lines(&rings::oriented(&contour.figure));
    let paint = match contour.figure.is_rings() {
        true => Paint::fill(SHAPE),
        false => Paint::stroke(SHAPE, 2.0).rounded(),
    };
    let grid = Grid {
        view,
        shape,
        contour: &contour,
        index: Index::new(&contour.figure),
        world,
        pitch,
        size,
        backdrop: canvas.new_stamp(outline, paint),
    };
    canvas.height = 2.0;
    let has_one_target = strips
        .iter()
        .all(|strip| view.are_rivals(strip[0].fit_id, strips[0][0].fit_id));
    let renders = |strip: &Strip| -> Vec<RenderId> {
        strip.iter().map(|rendering| rendering.render).collect()
    };
    for block in strips.chunk_by(|a, b| renders(a) == renders(b)) {
        let first = block[0][0];
        let occasion =
            Some(view.occasion(first.fit_id)).filter(|words| has_one_target && !words.is_empty());
        let occasion = occasion.map_or(String::new(), |words| format!(" {}.", capitalised(&words)));
        let drawing = view.series.group_name(view.group_of(first));
        canvas.paragraph(
            GAP,
            &format!("{}.{occasion} Rendering: {drawing}.", shape.name),
            INK,
        );
        grid.draw_headings(&mut canvas, &block[0]);
        for strip in block {
            let title = if has_one_target {
                view.short_title(strip[0].fit_id)
            } else {
                view.title(strip[0].fit_id)
            };
            let panels = panels(view, shape, strip)?;
            let style = Style::of(view, strip[0].fit_id);
            canvas.group(style.group, |canvas| {
                grid.draw_strip(canvas, strip[0].fit_id, &title, &panels)
            });
        }
        canvas.height += 3.0;
    }
    Ok(canvas)
}

/// The contour's bounds, with room for renderings that start far from it.
fn world_of(
    view: &View<'_>,
    shape: &ShapeResults<'_>,
    contour: &Contour,
    strips: &[Strip],
) -> Result<Bounds> {
    let mut world = contour.figure.bounds();
    let limit = world.grown(FARTHEST_SHOWN * world.diagonal());
    for strip in strips.iter().filter(|strip| may_stray(view, strip)) {
        for curve in panels(view, shape, strip)?
            .into_iter()
            .flat_map(|panel| panel.curve)
        {
            let shown = curve
                .points
                .into_iter()
                .filter(|&point| limit.contains(point));
            world = shown.fold(world, |world, point| world.with(point));
        }
    }
    Ok(world.grown(0.035 * world.diagonal()))
}

/// Whether a strip's renderings can lie well outside the contour's bounds.
fn may_stray(view: &View<'_>, strip: &Strip) -> bool {
    let settings = &view.plan.renders[strip[0].render].settings;
    settings.text("start") != Some("point")
        || settings.flag("combined")
        || settings.text("algorithm") == Some("subdivision")
}

/// A panel for each of a strip's renderings, and one for its limit curve.
fn panels(view: &View<'_>, shape: &ShapeResults<'_>, strip: &Strip) -> Result<Vec<Panel>> {
    let (fit_id, outcome) = (strip[0].fit_id, &shape.fits[strip[0].fit_id]);
    let empty = |status| Panel {
        curve: Err(status),
        error: None,
        numbers: None,
    };
    let fit = match &outcome.fit {
        Ok(fit) => fit,
        Err(error) => return Ok((0..=strip.len()).map(|_| empty(error.status())).collect()),
    };
    let (model, mut panels) = (shape.model(fit_id)?, Vec::new());
    for rendering in strip {
        let row = &outcome.rows[rendering.first_row];
        panels.push(match &row.failure {
            Some(failure) => empty(failure.status()),
            None => Panel {
                curve: Ok(view.plan.renders[rendering.render].draw(&model, view.plan.seed, 1)?),
                error: None,
                numbers: Some(row.numbers as usize).filter(|&numbers| numbers != fit.numbers),
            },
        });
    }
    let has_other_costs = panels.iter().any(|panel| panel.numbers.is_some());
    panels.push(Panel {
        curve: Ok(model.flattened(FLATNESS)),
        error: Some(fit.error),
        numbers: has_other_costs.then_some(fit.numbers),
    });
    Ok(panels)
}

impl Grid<'_> {
    fn middle(&self, column: usize) -> f64 {
        GAP / 2.0 + self.pitch * (column as f64 + 0.5)
    }

    fn draw_headings(&self, canvas: &mut Canvas, strip: &Strip) {
        let count = |rendering: &Rendering| {
            capitalised(&count_in_words(&self.view.plan.renders[rendering.render]))
        };
        let headings = strip.iter().map(count).chain(["Limit curve".to_owned()]);
        for (column, heading) in headings.enumerate() {
            let at = Point::new(self.middle(column), canvas.height + 2.0 + LINE_HEIGHT / 2.0);
            canvas.text(at, Align::Centre, &shorten(&heading, self.pitch));
        }
        canvas.height += LINE_HEIGHT + 3.0;
    }

    fn draw_strip(&self, canvas: &mut Canvas, fit_id: FitId, title: &str, panels: &[Panel]) {
        let (style, top) = (Style::of(self.view, fit_id), canvas.height);
        canvas.line(
            &[Point::new(GAP, top), Point::new(canvas.width - GAP, top)],
            RULE,
        );
        style.mark(canvas, Point::new(GAP + 2.5, top + 1.5 + LINE_HEIGHT / 2.0));
        canvas.height = top + 1.5;
        canvas.paragraph(GAP + 8.0, &self.strip_heading(fit_id, title), INK);
        let (top, mut lines) = (canvas.height, 1);
        for (column, panel) in panels.iter().enumerate() {
            let corner = Point::new(self.middle(column) - self.size.x / 2.0, top);
            canvas.stamp(self.backdrop, corner);
            let mut caption = vec![match &panel.curve {
                Ok(curve) => self.draw_curve(canvas, corner, curve, style.colour(), panel.error),
                Err(status) => status.replace('-', " "),
            }];
            caption.extend(panel.numbers.map(|numbers| counted(numbers, "number")));
            lines = lines.max(caption.len());
            for (line, text) in caption.iter().enumerate() {
                let y = top + self.size.y + 3.5 + LINE_HEIGHT * line as f64;
                canvas.text(
                    Point::new(self.middle(column), y),
                    Align::Centre,
                    &shorten(text, self.pitch),
                );
            }
        }
        canvas.height = top + self.size.y + LINE_HEIGHT * lines as f64 + 1.0;
    }

    /// Gives the curve's error in words.
    fn draw_curve(
        &self,
        canvas: &mut Canvas,
        corner: Point,
        curve: &Figure,
        colour: Colour,
        error: Option<f64>,
    ) -> String {
        let frame = Bounds {
            min: corner,
            max: corner + self.size,
        };
        let viewport = Viewport::new(self.world, frame, self.contour.y_up);
        viewport.draw(canvas, curve, colour, 0.55);
        let worst = worst_point(&self.index, &Index::new(curve), f64::INFINITY);
        let error = error.unwrap_or(worst.distance);
        let is_exact = error <= 1e-8 * self.index.bounds().diagonal();
        if !is_exact && viewport.shows(worst.point) {
            canvas.circle(viewport.place(worst.point), 2.8, Paint::stroke(RED, 0.6));
        }
        format!(
            "{} {}",
            significant(if is_exact { 0.0 } else { error }),
            self.view.unit
        )
    }

    fn strip_heading(&self, fit_id: FitId, title: &str) -> String {
        let Ok(fit) = &self.shape.fits[fit_id].fit else {
            return plain(title);
        };
        let mut facts = vec![counted(fit.numbers, "number")];
        facts.extend(fit.bits.map(|bits| counted(bits, "bit")));
        facts.extend(
            fit.missed
                .as_ref()
                .map(|error| error.status().replace('-', " ")),
        );
        facts.extend((fit.crossings > Some(0)).then(|| "crosses itself".to_owned()));
        format!("{}: {}", plain(title), facts.join(", "))
    }
}
