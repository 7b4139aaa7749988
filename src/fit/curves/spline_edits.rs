//! Adds control points to a B-spline where its error peaks, and removes those that it can spare.
//!
//! Each step refits a few neighbours only, and takes the first change that helps.

use std::sync::Arc;

use super::draft::{Draft, Edit, Node, NodeRole};
use super::window::Aim;
use crate::fit::Effort;
use crate::geometry::Point;
use crate::model::Segment;

/// The nodes to each side that move when a point is added or removed. More are slower, and no better.
pub(super) const MARGIN: usize = 2;
/// A point is doubled, or ceases to be, if that leaves this share of its error or less.
const TOGGLE_SHARE: f64 = 0.97;

#[derive(Clone)]
pub(super) struct Spline<'a> {
    pub draft: Draft<'a>,
    /// Doubled points stay where IPAN99 put them.
    pub smooth: bool,
    pub aim: Aim,
}

impl Spline<'_> {
    pub fn segment_count(&self) -> usize {
        let doubled = self
            .draft
            .nodes
            .iter()
            .filter(|node| node.role == NodeRole::Sharp)
            .count();
        self.draft.nodes.len() + doubled - 2 * usize::from(!self.draft.samples.closed)
    }

    pub fn control_points(&self) -> Vec<Point> {
        let copies = |node: &Node| {
            std::iter::repeat_n(node.point, if node.role == NodeRole::Sharp { 2 } else { 1 })
        };
        self.draft.nodes.iter().flat_map(copies).collect()
    }

    pub fn arcs(&self) -> Vec<Segment> {
        arcs(&self.control_points(), self.draft.samples.closed)
    }

    pub fn edited(&self, edit: Edit) -> Self {
        let mut edited = self.clone();
        edited.draft.apply(edit);
        edited
    }

    /// The node whose point is the middle one of an arc's three.
    pub fn node_of_arc(&self, arc: usize) -> usize {
        let mut passed = 0;
        let reaches = |node: &Node| {
            passed += 1 + usize::from(node.role == NodeRole::Sharp);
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
                || (self.smooth && self.draft.node(index + offset).role == NodeRole::Sharp)
        };
        match (is_fixed(0), is_fixed(1), first.role, second.role) {
            (true, true, ..) => Vec::new(),
            (true, false, ..) | (false, false, NodeRole::Sharp, NodeRole::Smooth) => {
                vec![Node { extent, ..first }]
            }
            (false, true, ..) | (false, false, NodeRole::Smooth, NodeRole::Sharp) => {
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
            role: NodeRole::Smooth,
            ..half
        };
        let options = match node.role {
            NodeRole::Sharp if draft.is_end(index) && index == 0 => {
                vec![[half, toward(after, 0.4)]]
            }
            NodeRole::Sharp if draft.is_end(index) => vec![[toward(before, 0.4), half]],
            NodeRole::Sharp => vec![[toward(before, 0.4), half], [half, toward(after, 0.4)]],
            _ => vec![[toward(before, 0.2), toward(after, 0.2)]],
        };
        let edits = options
            .iter()
            .map(|nodes| draft.attempt(index, 1, nodes, MARGIN, self.aim));
        edits
            .min_by(|a, b| a.error().total_cmp(&b.error()))
            .unwrap_or_else(|| draft.attempt(index, 1, &[node], 0, self.aim))
    }

    /// Mends the worst node until all are within the tolerance. It gives up, and returns false, at `most` control points.
    ///
    /// No step depends on the tolerance, so a looser one ends no later. `steps` are those that are known from this
    /// start, and get the new ones.
    pub fn grow_to_tolerance(
        &mut self,
        tolerance: f64,
        most: usize,
        steps: &mut Vec<(Edit, Arc<Effort>)>,
    ) -> bool {
        for step in 0..3 * most {
            let nodes = &self.draft.nodes;
            crate::interrupt::check(nodes.len());
            let worst = (0..nodes.len())
                .max_by_key(|&index| nodes[index].error.to_bits())
                .unwrap_or(0);
            if nodes[worst].error <= tolerance || nodes.len() >= most {
                break;
            } else if step == steps.len() {
                steps.push(Effort::of(|| self.mended(worst)));
            }
            let (edit, effort) = &steps[step];
            effort.charge();
            self.draft.apply(edit.clone());
        }
        self.draft.error() <= tolerance
    }

    /// Doubling a point, or undoing that, stores nothing more, so it is tried first.
    fn mended(&self, index: usize) -> Edit {
        let node = self.draft.nodes[index];
        let may_toggle = !self.smooth && !self.draft.is_end(index);
        let toggle = may_toggle.then(|| {
            self.draft
                .attempt(index, 1, &[toggled(node)], MARGIN, self.aim)
        });
        toggle
            .filter(|edit| edit.error() <= TOGGLE_SHARE * node.error)
            .unwrap_or_else(|| self.add_point(index))
    }

    pub fn grow_to_budget(&mut self, budget: usize) {
        for _ in self.segment_count()..budget {
            let nodes = &self.draft.nodes;
            // A node with no sample of its own cannot be helped.
            let need = |index: &usize| (nodes[*index].extent >= 1.5, nodes[*index].error.to_bits());
            self.draft
                .apply(self.add_point((0..nodes.len()).max_by_key(need).unwrap_or(0)));
        }
        self.draft.relax(MARGIN, 2, self.aim);
    }

    /// Removes points while the error stays within `tolerance` and more than `least` segments are
    /// left.
    pub fn remove_within(&mut self, tolerance: f64, least: usize, may_toggle: bool) -> bool {
        let (mut index, mut removed, mut segments) = (0, false, self.segment_count());
        while index < self.draft.nodes.len() && self.draft.nodes.len() > 3 && segments > least {
            let merged = self.mergers(index, may_toggle);
            let mut edits = merged.iter().map(|&node| {
                self.draft
                    .attempt(index, 2, &[node], MARGIN, Aim::Within(tolerance))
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
        role: if node.role == NodeRole::Sharp {
            NodeRole::Smooth
        } else {
            NodeRole::Sharp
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
