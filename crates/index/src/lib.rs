//! Typed indices, and vectors that take only their own.
//!
//! ```
//! use facetcut_index::{Idx, IndexVec, index_type};
//!
//! index_type! {
//!     /// A row of a matrix.
//!     pub struct Row;
//! }
//!
//! let mut duals: IndexVec<Row, f64> = IndexVec::filled(2, 0.0);
//! let cut = duals.push(1.5);
//! assert_eq!((cut, duals[cut]), (Row::new(2), 1.5));
//! assert_eq!(duals.iter().sum::<f64>(), 1.5);
//! ```
//!
//! A column, or a bare number, in the place of a row does not compile:
//!
//! ```compile_fail,E0308
//! # use facetcut_index::{IndexVec, index_type};
//! # index_type! { struct Row; }
//! let duals: IndexVec<Row, f64> = IndexVec::filled(2, 0.0);
//! let dual = duals[1_usize];
//! ```

use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

/// A number from 0 that counts things of one kind. [`index_type!`] declares one.
pub trait Idx: Copy {
    /// The index with this number.
    fn new(index: usize) -> Self;

    /// Its number.
    fn index(self) -> usize;

    /// The indices with these numbers.
    #[inline]
    fn range(numbers: Range<usize>) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        numbers.map(Self::new)
    }
}

/// Declares types of index, which take four bytes each.
#[macro_export]
macro_rules! index_type {
    ($($(#[$attribute:meta])* $visibility:vis struct $name:ident;)+) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::Idx for $name {
            #[inline]
            fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok(), "{index} is too large for an index");
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}

/// A vector with one item for each index of the type `I`. It lends itself as a plain slice for work on all items.
#[derive(PartialEq, Eq)]
pub struct IndexVec<I, T> {
    items: Vec<T>,
    index_type: PhantomData<fn(I)>,
}

impl<I: Idx, T> IndexVec<I, T> {
    /// A vector without items.
    pub const fn new() -> Self {
        Self { items: Vec::new(), index_type: PhantomData }
    }

    /// Appends an item, and returns its index.
    #[inline]
    pub fn push(&mut self, item: T) -> I {
        self.items.push(item);
        I::new(self.items.len() - 1)
    }

    /// The item, if the vector reaches that far.
    #[inline]
    pub fn get(&self, index: I) -> Option<&T> {
        self.items.get(index.index())
    }

    /// Exchanges two items.
    #[inline]
    pub fn swap(&mut self, first: I, second: I) {
        self.items.swap(first.index(), second.index());
    }

    /// All indices, ascending. They do not borrow the vector.
    #[inline]
    pub fn indices(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        (0..self.items.len()).map(I::new)
    }

    /// The items with their indices.
    #[inline]
    pub fn enumerate(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + ExactSizeIterator + Clone {
        self.items.iter().enumerate().map(|(index, item)| (I::new(index), item))
    }

    /// The items with their indices, to change them.
    #[inline]
    pub fn enumerate_mut(&mut self) -> impl DoubleEndedIterator<Item = (I, &mut T)> + ExactSizeIterator {
        self.items.iter_mut().enumerate().map(|(index, item)| (I::new(index), item))
    }

    /// The items, for a hot loop: unlike a reference to the vector, this stays in registers.
    #[inline]
    pub fn view(&self) -> IndexView<I, &[T]> {
        IndexView { items: &self.items, index_type: PhantomData }
    }

    /// As [`view`](Self::view), to change the items.
    #[inline]
    pub fn view_mut(&mut self) -> IndexView<I, &mut [T]> {
        IndexView { items: &mut self.items, index_type: PhantomData }
    }

    /// Keeps the items that pass the test, which renumbers them.
    pub fn retain(&mut self, keeps: impl FnMut(&T) -> bool) {
        self.items.retain(keeps);
    }

    /// Drops all items and keeps the memory.
    pub fn clear(&mut self) {
        self.items.clear();
    }

    /// Keeps the first `len` items.
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    /// The number of items that fit in the memory that it holds.
    pub fn capacity(&self) -> usize {
        self.items.capacity()
    }

    /// The plain vector.
    pub fn into_vec(self) -> Vec<T> {
        self.items
    }
}

impl<I: Idx, T: Clone> IndexVec<I, T> {
    /// A vector of `len` copies of `item`.
    pub fn filled(len: usize, item: T) -> Self {
        vec![item; len].into()
    }

    /// Makes it hold `len` copies of `item`, in the memory that it has.
    pub fn refill(&mut self, len: usize, item: T) {
        self.items.clear();
        self.items.resize(len, item);
    }

    /// Cuts it to `len` items, or fills it up with copies of `item`.
    pub fn resize(&mut self, len: usize, item: T) {
        self.items.resize(len, item);
    }
}

impl<I: Idx, T> Index<I> for IndexVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, index: I) -> &T {
        &self.items[index.index()]
    }
}

impl<I: Idx, T> IndexMut<I> for IndexVec<I, T> {
    #[inline]
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.items[index.index()]
    }
}

impl<I, T> Deref for IndexVec<I, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<I, T> DerefMut for IndexVec<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<I, T> From<Vec<T>> for IndexVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, index_type: PhantomData }
    }
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T: Clone> Clone for IndexVec<I, T> {
    fn clone(&self) -> Self {
        self.items.clone().into()
    }

    // The derived one would allocate anew.
    fn clone_from(&mut self, source: &Self) {
        self.items.clone_from(&source.items);
    }
}

impl<I, T: Debug> Debug for IndexVec<I, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.items.fmt(formatter)
    }
}

impl<I, T> FromIterator<T> for IndexVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> Extend<T> for IndexVec<I, T> {
    #[inline]
    fn extend<Items: IntoIterator<Item = T>>(&mut self, items: Items) {
        self.items.extend(items);
    }
}

impl<'a, I, T> IntoIterator for &'a IndexVec<I, T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.items.iter()
    }
}

impl<'a, I, T> IntoIterator for &'a mut IndexVec<I, T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.items.iter_mut()
    }
}

/// The borrowed items of an [`IndexVec`].
#[derive(Clone, Copy, Debug)]
pub struct IndexView<I, Items> {
    items: Items,
    index_type: PhantomData<fn(I)>,
}

impl<I: Idx, Items: Deref<Target: Index<usize>>> Index<I> for IndexView<I, Items> {
    type Output = <Items::Target as Index<usize>>::Output;

    #[inline]
    fn index(&self, index: I) -> &Self::Output {
        &(*self.items)[index.index()]
    }
}

impl<I: Idx, Items: DerefMut<Target: IndexMut<usize>>> IndexMut<I> for IndexView<I, Items> {
    #[inline]
    fn index_mut(&mut self, index: I) -> &mut Self::Output {
        &mut (*self.items)[index.index()]
    }
}
