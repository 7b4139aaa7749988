//! Airfoil files, which look like tables of two columns but hold more than points.
//!
//! Selig's layout is a title, and points from the trailing edge round the nose and back. Lednicer's
//! counts the points of each side, and lists both sides from the nose. That of MSES has a line for
//! the flow domain, and `999.0 999.0` between its elements, as XFOIL's `AREAD` takes it.
//!
//! None has a signature, so a file is one only if its points also lie as its layout says.

use super::columns::named_axes;
use super::number::{looks_numeric, parse};
use crate::contour::{Contour, Record};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point, polyline};
use crate::input::ReadOptions;

/// Some 20,000 points. A larger table is not split into words twice.
const MOST_BYTES: usize = 1 << 20;
const ELEMENT_END: Point = Point::new(999.0, 999.0);
/// Two edges and a point on each side, with the trailing edge twice.
const LEAST_POINTS: usize = 5;
/// The widest trailing edge, as a share of the chord. Wind turbines have very blunt ones.
const WIDEST_TAIL: f64 = 0.4;
/// Rounding and camber move an end by less than this share of the chord.
const SLACK: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum AirfoilLine {
    Point(Point),
    /// The four or five numbers that MSES and MISES take for the flow domain.
    Domain,
    /// An x with dots for its y, as NACA's reports print it.
    NoOrdinate,
    /// Starts like a point, and is none.
    Broken,
    Header {
        has_y_first: bool,
    },
    Text,
}

/// What the points make: the outlines, and what their reader should be told.
type Sections = (Vec<Vec<Point>>, Option<String>);

/// `None` if the text is no airfoil, or if the user has named columns.
pub(super) fn read(text: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    if text.len() > MOST_BYTES || options.x_column.is_some() || options.y_column.is_some() {
        return None;
    }
    let lines = lines_of(text, options);
    let is_point = |(_, line): &(usize, AirfoilLine)| matches!(line, AirfoilLine::Point(_));
    let (first, last) = (
        lines.iter().position(is_point)?,
        lines.iter().rposition(is_point)?,
    );
    let (heading, body) = (&lines[..first], &lines[first..=last]);
    let is_above = |wanted: AirfoilLine| heading.iter().any(|(_, line)| *line == wanted);
    if is_above(AirfoilLine::Header { has_y_first: true }) {
        return None;
    }
    // The points between one line of text and the next.
    let runs: Vec<Vec<Point>> = body
        .split(|(_, line)| matches!(line, AirfoilLine::Text | AirfoilLine::Header { .. }))
        .map(points_of)
        .filter(|run| !run.is_empty())
        .collect();
    let points = runs.concat();
    let first_line = |wanted: AirfoilLine| {
        let found = lines.iter().find(|(_, line)| *line == wanted);
        found.map(|(number, _)| number)
    };
    let has_notes_apart = lines
        .get(last + 1)
        .is_some_and(|note| note.0 > lines[last].0 + 1);
    let may_guess = (is_above(AirfoilLine::Text) || heading.is_empty() && has_notes_apart)
        && first_line(AirfoilLine::Broken).is_none()
        && options.layout.is_none()
        && options.open != Some(true);
    let (outlines, doubt) = elements(&points, is_above(AirfoilLine::Domain))
        .or_else(|| counted_sides(&points, is_above(AirfoilLine::Text)))
        .or_else(|| may_guess.then(|| unmarked(runs))?)?;
    // Text among the points of one outline may be a point that was mistyped.
    let stray = body.iter().find(|(number, line)| {
        let is_text = *line == AirfoilLine::Text && !is_label(text, *number);
        *line == AirfoilLine::Domain || is_text
    });
    if let Some(number) = first_line(AirfoilLine::Broken).or(stray.map(|(number, _)| number)) {
        return Some(Err(Error::unreadable(format!(
            "line {number}: this is an airfoil file, and the line is no pair of finite numbers"
        ))));
    }
    let mut records: Vec<Record> = outlines
        .into_iter()
        .map(|points| Record::new("", Contour::new(points, options.closes(true))))
        .collect();
    records[0].warnings.extend(doubt);
    records[0]
        .warnings
        .extend(first_line(AirfoilLine::NoOrdinate).map(|number| {
            format!("rows with dots for their y, the first in line {number}, were left out")
        }));
    Some(Ok(records))
}

/// A comment, or a name such as "lower surface" or "NACA 0012", which ends in no coordinate.
fn is_label(text: &str, number: usize) -> bool {
    let line = text.lines().nth(number - 1).unwrap_or_default().trim();
    let words = words_of(line);
    words.first().is_none_or(|word| {
        word.contains(char::is_alphabetic) && !word.starts_with(|c: char| c.is_ascii_digit())
    }) && !(words.len() == 2 && words[1].contains('.') && looks_numeric(words[1]))
}

fn points_of(lines: &[(usize, AirfoilLine)]) -> Vec<Point> {
    let point = |(_, line): &(usize, AirfoilLine)| match line {
        AirfoilLine::Point(point) => Some(*point),
        _ => None,
    };
    lines.iter().filter_map(point).collect()
}

/// Each line that is not blank, with its number.
fn lines_of(text: &str, options: &ReadOptions) -> Vec<(usize, AirfoilLine)> {
    // No number with marks between its thousands starts with a zero. Notes may use the other mark.
    let count = |start: &str| {
        let words = text.lines().flat_map(words_of);
        words
            .filter(|word| word.trim_start_matches('-').starts_with(start))
            .count()
    };
    let usual = if count("0,") > count("0.") { ',' } else { '.' };
    let decimal = options.decimal.unwrap_or(usual);
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| line.contains(|letter: char| !" \t,;\"".contains(letter)))
        .map(|(number, line)| (number, AirfoilLine::of(line, decimal)))
        .collect()
}

/// The words before any comment.
fn words_of(line: &str) -> Vec<&str> {
    let line = line.split(['#', '!']).next().unwrap_or_default();
    let words: Vec<&str> = line
        .split(|letter: char| letter.is_whitespace() || letter == ';' || letter == '|')
        .map(|word| word.trim_matches([',', '"']))
        .filter(|word| !word.is_empty())
        .collect();
    let [only] = words[..] else { return words };
    // In Fortran's fixed columns, a minus takes the place of the blank.
    let joint = only.match_indices('-').find(|&(at, _)| {
        only[..at].ends_with(|letter: char| letter.is_ascii_digit())
            && only[..at].contains('.')
            && only[at..].contains('.')
    });
    match joint {
        Some((at, _)) if !only.contains(',') => vec![&only[..at], &only[at..]],
        _ => only.split(',').map(|word| word.trim_matches('"')).collect(),
    }
}

impl AirfoilLine {
    fn of(line: &str, decimal: char) -> Self {
        let words = words_of(line);
        // NACA's reports put the ordinates of the trailing edge in brackets.
        let number = |word: &&str| {
            parse(word.trim_matches(['(', ')']), decimal).filter(|number| number.is_finite())
        };
        let numbers: Vec<Option<f64>> = words.iter().map(number).collect();
        let are_numbers = numbers.iter().all(Option::is_some);
        // A whole number may be a name, a count or a date, unless it is an end of the chord.
        let starts_like_point = words.first().is_some_and(|word| {
            let is_name = word.parse::<u32>().is_ok_and(|x| ![0, 1, 100].contains(&x));
            looks_numeric(word) && !is_name
        });
        let is_mistyped =
            |word: &str| word.contains(decimal) && word.matches(char::is_alphabetic).count() <= 1;
        match numbers[..] {
            [Some(x), Some(y)] => Self::Point(Point::new(x, y)),
            [Some(_), None] if words[1].starts_with("...") => Self::NoOrdinate,
            // A note on a point that was moved.
            _ if line.contains("->") => Self::Text,
            [None, Some(_)] if is_mistyped(words[0]) => Self::Broken,
            _ if are_numbers && (4..=5).contains(&words.len()) => Self::Domain,
            [Some(_), Some(_), ..] if starts_like_point => Self::Broken,
            _ if starts_like_point && words.len() <= 2 => Self::Broken,
            _ => named_axes(line).map_or(Self::Text, |(x, y)| Self::Header { has_y_first: y < x }),
        }
    }
}

/// The layout of MSES. Its elements are turned and have coves, so each need only close.
fn elements(points: &[Point], has_domain: bool) -> Option<Sections> {
    let elements: Vec<Vec<Point>> = points
        .split(|&point| point == ELEMENT_END)
        .filter(|element| !element.is_empty())
        .map(<[Point]>::to_vec)
        .collect();
    let closes = |element: &Vec<Point>| {
        let gap = element[0].distance(element[element.len() - 1]);
        element.len() >= LEAST_POINTS && gap <= WIDEST_TAIL * Bounds::of(element).diagonal()
    };
    // In another table, 999 is a coordinate or stands for a missing one.
    let frame = Bounds::of(elements.iter().flatten());
    let is_marked = points.contains(&ELEMENT_END)
        && !frame.grown(frame.diagonal() / 2.0).contains(ELEMENT_END)
        && elements.iter().any(|element| rounds_the_nose(element));
    ((has_domain || is_marked) && !elements.is_empty() && elements.iter().all(closes))
        .then_some((elements, None))
}

/// Lednicer's layout, whose first pair counts the points of the sides.
fn counted_sides(points: &[Point], has_title: bool) -> Option<Sections> {
    let (&counts, points) = points.split_first()?;
    let is_count = |count: f64| count >= 2.0 && count.fract() == 0.0;
    if !is_count(counts.x) || !is_count(counts.y) {
        return None;
    }
    let is_total = counts.x + counts.y == points.len() as f64;
    let is_usual = has_title && has_usual_chord(points);
    let Some((first, second)) = sides(points) else {
        // Some programs keep the counts above points in Selig's order.
        let is_far = counts.y > Bounds::of(points).max.x;
        return (is_usual && is_far && rounds_the_nose(points))
            .then(|| (vec![points.to_vec()], None));
    };
    let doubt = (counts != Point::new(first.len() as f64, second.len() as f64)).then(|| {
        format!(
            "the file counts {} and {} points for the airfoil's sides, and lists {} and {}, which \
             were all read",
            counts.x,
            counts.y,
            first.len(),
            second.len()
        )
    });
    (is_total || is_usual).then(|| (vec![joined(first, second)], doubt))
}

/// Selig's layout, also with several named elements, or Lednicer's without its counts.
fn unmarked(runs: Vec<Vec<Point>>) -> Option<Sections> {
    let points = runs.concat();
    if !has_usual_chord(&points) {
        None
    } else if rounds_the_nose(&points) {
        Some((vec![points], None))
    } else if let Some((first, second)) = sides(&points) {
        let doubt = "the rows run twice along the chord, and were joined as the two sides of an \
                     airfoil; `x_column = \"1\"` reads them as they come";
        Some((vec![joined(first, second)], Some(doubt.to_owned())))
    } else {
        let are_elements = runs.iter().all(|run| rounds_the_nose(run));
        are_elements.then_some((runs, None))
    }
}

/// Coordinates count in chords or in per cent of one, and the chord lies on the x axis.
fn has_usual_chord(points: &[Point]) -> bool {
    let frame = Bounds::of(points);
    // A slat and a flap reach out by a third of the chord.
    let fits = |chord: f64| {
        (-chord / 3.0..=SLACK * chord).contains(&frame.min.x)
            && ((1.0 - SLACK) * chord..=1.5 * chord).contains(&frame.max.x)
            && frame.min.y <= SLACK * chord
            && frame.size().y < (1.0 - SLACK) * chord
    };
    fits(1.0) || fits(100.0)
}

/// The points go from the tail to the nose once, and back.
fn rounds_the_nose(points: &[Point]) -> bool {
    let (frame, [first, .., last]) = (Bounds::of(points), points) else {
        return false;
    };
    let chord = frame.size().x;
    let travel: f64 = polyline::edges(points, true)
        .map(|(a, b)| (b.x - a.x).abs())
        .sum();
    points.len() >= LEAST_POINTS
        && travel <= (2.0 + WIDEST_TAIL) * chord
        && frame.max.x - first.x.max(last.x) <= SLACK * chord
        && first.distance(*last) <= WIDEST_TAIL * chord
}

/// Two stretches that each run the length of the chord, the same way, between the same ends.
fn sides(points: &[Point]) -> Option<(&[Point], &[Point])> {
    let chord = Bounds::of(points).size().x;
    let direction = (points.last()?.x - points[0].x).signum();
    let is_back = |pair: &[Point]| direction * (pair[0].x - pair[1].x) > SLACK * chord;
    let (first, second) = points.split_at(points.windows(2).position(is_back)? + 1);
    let ends = |side: &[Point]| {
        let (start, end) = (side[0], side[side.len() - 1]);
        if direction > 0.0 {
            [start, end]
        } else {
            [end, start]
        }
    };
    let ([nose, tail], [other_nose, other_tail]) = (ends(first), ends(second));
    // A side may leave out the nose, and start at its first station.
    let share_nose = nose.distance(other_nose) <= chord / 2.0;
    let share_tail = (tail.x - other_tail.x).abs() <= SLACK * chord
        && tail.distance(other_tail) <= WIDEST_TAIL * chord;
    (share_nose && share_tail && !second.windows(2).any(is_back)).then_some((first, second))
}

/// Two sides in Selig's order.
fn joined(first: &[Point], second: &[Point]) -> Vec<Point> {
    let starts_at_nose = first[0].x < first[first.len() - 1].x;
    let mut points = [first, second].concat();
    let (first, second) = points.split_at_mut(first.len());
    if starts_at_nose { first } else { second }.reverse();
    points
}
