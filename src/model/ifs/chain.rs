//! Lines up segments end to end. The papers' files list them in any order and direction.

use std::collections::HashMap;

use crate::geometry::Point;
use crate::model::Segment;

#[derive(Clone, Copy, Debug)]
pub(in crate::model) struct Link {
    pub segment: usize,
    pub reversed: bool,
}

#[derive(Clone, Debug)]
pub(in crate::model) struct Chain {
    pub links: Vec<Link>,
    pub closed: bool,
}

impl Link {
    pub fn ends(self, segments: &[Segment]) -> [Point; 2] {
        let [start, end] = segments[self.segment].ends();
        if self.reversed {
            [end, start]
        } else {
            [start, end]
        }
    }
}

impl Chain {
    fn new(links: Vec<Link>, segments: &[Segment]) -> Self {
        let closed = links[0].ends(segments)[0] == links[links.len() - 1].ends(segments)[1];
        Self { links, closed }
    }
}

pub(in crate::model) fn chains(segments: &[Segment]) -> Vec<Chain> {
    let forward = |segment: usize| Link {
        segment,
        reversed: false,
    };
    if segments
        .windows(2)
        .all(|pair| pair[0].ends()[1] == pair[1].ends()[0])
    {
        return vec![Chain::new(
            (0..segments.len()).map(forward).collect(),
            segments,
        )];
    }
    let mut leaving: HashMap<[u64; 2], Vec<Link>> = HashMap::new();
    for segment in (0..segments.len()).rev() {
        for reversed in [true, false] {
            let link = Link { segment, reversed };
            leaving
                .entry(link.ends(segments)[0].key())
                .or_default()
                .push(link);
        }
    }
    let mut used = vec![false; segments.len()];
    let mut chains = Vec::new();
    for first in 0..segments.len() {
        if std::mem::replace(&mut used[first], true) {
            continue;
        }
        let mut links = vec![forward(first)];
        // Grow the end, turn around, grow the other end, and turn back.
        for _ in 0..2 {
            while let Some(link) = leaving
                .get_mut(&links[links.len() - 1].ends(segments)[1].key())
                .and_then(Vec::pop)
            {
                if !std::mem::replace(&mut used[link.segment], true) {
                    links.push(link);
                }
            }
            links.reverse();
            links.iter_mut().for_each(|link| link.reversed ^= true);
        }
        chains.push(Chain::new(links, segments));
    }
    chains
}
