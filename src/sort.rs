//! Sorting that is compiled once.
//!
//! The standard sorts are compiled anew for each closure, at about half a second of every user's
//! first build. Outside the hot loops, an indirect call for each comparison costs less.

use std::cmp::Ordering;

/// Both sorts are stable.
pub(crate) trait Sort<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Keys that cannot be compared count as equal, so none should be NaN.
    fn order_by_key<K: PartialOrd>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let order = sorted_positions(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }

    fn order_by_key<K: PartialOrd>(&mut self, key: impl Fn(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let order = sorted_positions(keys.len(), &|a, b| {
            keys[a].partial_cmp(&keys[b]).unwrap_or(Ordering::Equal)
        });
        permute(order, &mut |a, b| self.swap(a, b));
    }
}

#[inline(never)]
pub(crate) fn sort_numbers(values: &mut [f64]) {
    values.sort_unstable_by(f64::total_cmp);
}

#[inline(never)]
fn sorted_positions(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

/// Brings the item at `order[i]` to position `i`, one cycle after another.
#[inline(never)]
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut at = start;
        loop {
            let from = std::mem::replace(&mut order[at], at);
            if from == start {
                break;
            }
            swap(at, from);
            at = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn agrees_with_the_stable_sort(mut items in prop::collection::vec((0..9u8, any::<u8>()), 0..60)) {
            let mut ordered = items.clone();
            ordered.order_by_key(|item| item.0);
            items.sort_by_key(|item| item.0);
            prop_assert_eq!(ordered, items);
        }
    }
}
