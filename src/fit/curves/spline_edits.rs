//! Adds control points to a B-spline where its error peaks, and removes those that it can spare.
//!
//! Each step refits a few neighbours only, and takes the first change that helps.

use super::draft::{Draft, Edit, Node, Role};
use super::window::Goal;
use crate::geometry::Point;
use crate::model::Segment;

/// The nodes to each side that move when a point is added, and when one is removed.
pub(super) const GROWTH_MARGIN: usize = 2;
pub(super) const REMOVAL_MARGIN: usize = 4;
const MOST_ROUNDS: usize = 60;

#[derive(Clone)]
pub(super) struct Spline<'a> {
    pub draft: Draft<'a>,
    /// Doubled points stay where IPAN99 put them.
    pub smooth: bool,
    pub goal: Goal,
}

impl Spline<'_> {
    pub fn segment_count(&self) -> usize {
        let doubled = self
            .draft
            .nodes
            .iter()
            .filter(|node| node.role == Role::Sharp)
            .count();
        self.draft.nodes.len() + doubled - 2 * usize::from(!self.draft.samples.closed)
    }

    pub fn control_points(&self) -> Vec<Point> {
        let copies = |node: &Node| {
            std::iter::repeat_n(node.point, if node.role == Role::Sharp { 2 } else { 1 })
        };
        self.draft.nodes.iter().flat_map(copies).collect()
    }

    pub fn arcs(&self) -> Vec<Segment> {
        arcs(&self.control_points(), self.draft.samples.closed)
    }

    /// The node whose point is the middle one of an arc's three.
    pub fn node_of_arc(&self, arc: usize) -> usize {
        let mut passed = 0;
        let reaches = |node: &Node| {
            passed += 1 + usize::from(node.role == Role::Sharp);
            passed > arc + 1
        };
        self.draft.nodes.iter().position(reaches).unwrap_or(0)
    }

    /// The nodes that can take the place of the one at `index` and the next.
    pub fn mergers(&self, index: usize, may_toggle: bool) -> Vec<Node> {
        let (first, second) = (self.draft.nodes[index], self.draft.node(index + 1));
        let extent = first.extent + second.extent;
        let is_fixed = |offset: usize| {
            self.draft.is_end(index + offset)
                || (self.smooth && self.draft.node(index + offset).role == Role::Sharp)
        };
        match (is_fixed(0), is_fixed(1), first.role, second.role) {
            (true, true, ..) => Vec::new(),
            (true, false, ..) | (false, false, Role::Sharp, Role::Smooth) => {
                vec![Node { extent, ..first }]
            }
            (false, true, ..) | (false, false, Role::Smooth, Role::Sharp) => {
                vec![Node { extent, ..second }]
            }
            _ => {
                let between = Node {
                    point: first.point.midpoint(second.point),
                    extent,
                    ..first
                };
                [between]
                    .into_iter()
                    .chain(may_toggle.then_some(toggled(between)))
                    .collect()
            }
        }
    }

    /// The best way to give the node at `index` one more control point.
    pub fn add_point(&self, index: usize) -> Edit {
        let (draft, node) = (&self.draft, self.draft.nodes[index]);
        let (before, after) = (draft.before(index).point, draft.node(index + 1).point);
        let half = Node {
            extent: node.extent / 2.0,
            ..node
        };
        let toward = |neighbour: Point, share: f64| Node {
            point: node.point.lerp(neighbour, share),
            role: Role::Smooth,
            ..half
        };
        let options = match node.role {
            Role::Sharp if draft.is_end(index) && index == 0 => vec![[half, toward(after, 0.4)]],
            Role::Sharp if draft.is_end(index) => vec![[toward(before, 0.4), half]],
            Role::Sharp => vec![[toward(before, 0.4), half], [half, toward(after, 0.4)]],
            _ => vec![[toward(before, 0.2), toward(after, 0.2)]],
        };
        let edits = options
            .iter()
            .map(|nodes| draft.attempt(index, 1, nodes, GROWTH_MARGIN, self.goal));
        edits
            .min_by(|a, b| a.error().total_cmp(&b.error()))
            .unwrap_or_else(|| draft.attempt(index, 1, &[node], 0, self.goal))
    }

    /// Gives up, and returns false, at `most` control points.
    pub fn grow_to_tolerance(&mut self, tolerance: f64, most: usize) -> bool {
        for _ in 0..MOST_ROUNDS {
            let mut index = 0;
            while index < self.draft.nodes.len() && self.draft.nodes.len() < most {
                let node = self.draft.nodes[index];
                let is_peak = node.error >= self.draft.before(index).error
                    && node.error >= self.draft.node(index + 1).error;
                if node.error > tolerance && is_peak {
                    // Doubling a point, or undoing that, stores nothing more, so it is tried first.
                    let may_toggle = !self.smooth && !self.draft.is_end(index);
                    let toggled = may_toggle.then(|| {
                        self.draft
                            .attempt(index, 1, &[toggled(node)], GROWTH_MARGIN, self.goal)
                    });
                    let edit = toggled
                        .filter(|edit| edit.error() <= tolerance.max(0.7 * node.error))
                        .unwrap_or_else(|| self.add_point(index));
                    self.draft.apply(edit);
                    index += 2;
                }
                index += 1;
            }
            if self.draft.error() <= tolerance {
                return true;
            }
        }
        false
    }

    pub fn grow_to_budget(&mut self, budget: usize) {
        for _ in self.segment_count()..budget {
            let nodes = &self.draft.nodes;
            // A node with no sample of its own cannot be helped.
            let need = |index: &usize| (nodes[*index].extent >= 1.5, nodes[*index].error.to_bits());
            self.draft
                .apply(self.add_point((0..nodes.len()).max_by_key(need).unwrap_or(0)));
        }
        self.draft.relax(GROWTH_MARGIN, 2, self.goal);
    }

    /// Removes points while the error stays within `tolerance` and more than `least` segments are
    /// left.
    pub fn remove_within(&mut self, tolerance: f64, least: usize, may_toggle: bool) -> bool {
        let (mut index, mut removed, mut segments) = (0, false, self.segment_count());
        while index < self.draft.nodes.len() && self.draft.nodes.len() > 3 && segments > least {
            let merged = self.mergers(index, may_toggle);
            let mut edits = merged.iter().map(|&node| {
                self.draft
                    .attempt(index, 2, &[node], REMOVAL_MARGIN, Goal::Within(tolerance))
            });
            match edits.find(|edit| edit.error() <= tolerance) {
                Some(edit) => {
                    self.draft.apply(edit);
                    removed = true;
                    segments = if least > 0 {
                        self.segment_count()
                    } else {
                        segments
                    };
                }
                None => index += 1,
            }
        }
        removed
    }

    /// Overspends the budget and removes the cheapest points again, which moves them to where they
    /// help.
    pub fn redistribute(&mut self, budget: usize) {
        let plain = self.draft.clone();
        self.grow_to_budget(budget + budget / 3 + 1);
        let mut tolerance = self.draft.error().max(plain.error() / 4.0);
        while self.segment_count() > budget && tolerance < plain.error() {
            self.remove_within(tolerance, budget, false);
            tolerance *= 1.08;
        }
        self.grow_to_budget(budget);
        if self.segment_count() != budget || self.draft.error() > plain.error() {
            self.draft = plain;
        }
    }
}

pub(super) fn toggled(node: Node) -> Node {
    Node {
        role: if node.role == Role::Sharp {
            Role::Smooth
        } else {
            Role::Sharp
        },
        ..node
    }
}

pub(super) fn arcs(control: &[Point], closed: bool) -> Vec<Segment> {
    let count = if closed {
        control.len()
    } else {
        control.len() - 2
    };
    (0..count)
        .map(|i| Segment::chaikin([0, 1, 2].map(|step| control[(i + step) % control.len()])))
        .collect()
}
