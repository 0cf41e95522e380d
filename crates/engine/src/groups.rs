//! Items sorted into numbered groups, in one allocation: the transpose of a sparse matrix.

#[derive(Debug)]
pub(crate) struct Groups<T> {
    items: Vec<T>,
    starts: Vec<usize>,
}

impl<T: Copy + Default> Groups<T> {
    /// Takes each item with its group. A group keeps the order of its items.
    pub(crate) fn new(num_groups: usize, keyed: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; num_groups + 1];
        keyed.clone().for_each(|(group, _)| starts[group + 1] += 1);
        for group in 0..num_groups {
            starts[group + 1] += starts[group];
        }
        let (mut next, mut items) = (starts.clone(), vec![T::default(); starts[num_groups]]);
        keyed.for_each(|(group, item)| {
            items[next[group]] = item;
            next[group] += 1;
        });
        Self { items, starts }
    }

    #[inline]
    pub(crate) fn get(&self, group: usize) -> &[T] {
        &self.items[self.starts[group]..self.starts[group + 1]]
    }

    pub(crate) fn num_items(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.starts[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_keep_the_order_of_their_items() {
        let groups = Groups::new(4, [(2, 'a'), (0, 'b'), (2, 'c')].into_iter());
        assert_eq!([0, 1, 2, 3].map(|group| String::from_iter(groups.get(group))), ["b", "", "ac", ""]);
    }
}
