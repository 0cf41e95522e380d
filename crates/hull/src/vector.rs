//! Vectors of whole numbers.

use num_integer::Integer;

use crate::Int;

/// Entries below `2^25` have products below `2^50`, and up to [`MAX_LENGTH`] of those add up within a word.
pub(crate) const SMALL: i64 = 1 << 25;
const MAX_LENGTH: usize = 1 << 12;

/// A vector of whole numbers of any size.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Vector(Entries);

/// A vector is `Large` only if it must be, so equal vectors have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Entries {
    Small(Box<[i32]>),
    Large(Box<[Int]>),
}

impl Vector {
    /// The unit vector along an axis.
    pub fn unit(length: usize, axis: usize) -> Self {
        (0..length).map(|index| i64::from(index == axis)).collect()
    }

    /// The number of entries.
    #[inline]
    pub fn length(&self) -> usize {
        match &self.0 {
            Entries::Small(entries) => entries.len(),
            Entries::Large(entries) => entries.len(),
        }
    }

    /// One entry.
    #[inline]
    pub fn get(&self, index: usize) -> Int {
        match &self.0 {
            Entries::Small(entries) => i64::from(entries[index]).into(),
            Entries::Large(entries) => entries[index].clone(),
        }
    }

    /// All entries.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Int> + ExactSizeIterator + '_ {
        (0..self.length()).map(|index| self.get(index))
    }

    /// The nearest floats.
    pub fn to_floats(&self) -> Vec<f64> {
        self.iter().map(|entry| entry.to_f64()).collect()
    }

    /// The scalar product.
    #[inline]
    pub fn dot(&self, other: &Self) -> Int {
        debug_assert_eq!(self.length(), other.length());
        match (self.small(), other.small()) {
            (Some(a), Some(b)) => {
                a.iter().zip(b).fold(0, |sum: i64, (&a, &b)| sum.wrapping_add(i64::from(a) * i64::from(b))).into()
            }
            _ => self.iter().zip(other.iter()).fold(Int::ZERO, |sum, (a, b)| &sum + &(&a * &b)),
        }
    }

    /// The scalar product with a vector of floats.
    pub fn value_at(&self, point: &[f64]) -> f64 {
        match self.small() {
            Some(entries) => entries.iter().zip(point).map(|(&entry, value)| f64::from(entry) * value).sum(),
            None => self.iter().zip(point).map(|(entry, value)| entry.to_f64() * value).sum(),
        }
    }

    /// Its multiple by a number.
    pub fn times(&self, factor: &Int) -> Self {
        self.iter().map(|entry| &entry * factor).collect()
    }

    /// The opposite vector.
    pub fn negated(&self) -> Self {
        self.times(&Int::from(-1))
    }

    /// The shortest vector of whole numbers with the same direction.
    pub fn primitive(&self) -> Self {
        if let Some(entries) = self.small() {
            return Self::primitive_of(&mut Vec::from_iter(entries.iter().map(|&entry| i64::from(entry))));
        }
        let divisor = self.iter().fold(Int::ZERO, |divisor, entry| divisor.gcd(&entry));
        self.iter().map(|entry| entry.divided_by(&divisor)).collect()
    }

    /// Adds the multiple of `pivot` that makes a linear function vanish, and gives the [primitive](Self::primitive)
    /// vector of the sum. The function has the value `own` on this vector, and `at_pivot`, not 0, on the pivot.
    pub fn eliminated(&self, own: &Int, pivot: &Self, at_pivot: &Int) -> Self {
        debug_assert!(!at_pivot.is_zero());
        let (keep, add) = if at_pivot.signum() > 0 { (at_pivot.clone(), -own) } else { (-at_pivot, own.clone()) };
        let short = |factor: &Int| factor.to_i64().and_then(|factor| i32::try_from(factor).ok()).map(i64::from);
        if let (Some(a), Some(b), Some(keep), Some(add)) = (self.small(), pivot.small(), short(&keep), short(&add)) {
            let sums = a.iter().zip(b).map(|(&a, &b)| keep * i64::from(a) + add * i64::from(b));
            return Self::primitive_of(&mut Vec::from_iter(sums));
        }
        Self::from_iter(self.iter().zip(pivot.iter()).map(|(a, b)| &(&keep * &a) + &(&add * &b))).primitive()
    }

    /// The same with the function that reads one coordinate.
    pub fn eliminated_at(&self, coordinate: usize, pivot: &Self) -> Self {
        self.eliminated(&self.get(coordinate), pivot, &pivot.get(coordinate))
    }

    /// The number of entries that are not 0.
    pub fn num_nonzeros(&self) -> usize {
        self.iter().filter(|entry| !entry.is_zero()).count()
    }

    pub(crate) fn without(&self, coordinate: usize) -> Self {
        (0..self.length()).filter(|&index| index != coordinate).map(|index| self.get(index)).collect()
    }

    pub(crate) fn with_zero_at(&self, coordinate: usize) -> Self {
        self.iter().take(coordinate).chain([Int::ZERO]).chain(self.iter().skip(coordinate)).collect()
    }

    #[inline]
    pub(crate) fn small(&self) -> Option<&[i32]> {
        match &self.0 {
            Entries::Small(entries) => Some(entries),
            Entries::Large(_) => None,
        }
    }

    pub(crate) fn primitive_of(entries: &mut [i64]) -> Self {
        if entries.iter().all(|entry| entry.abs() != 1) {
            let divisor =
                entries.iter().fold(0, |divisor: i64, entry| if divisor == 1 { 1 } else { divisor.gcd(entry) });
            if divisor > 1 {
                entries.iter_mut().for_each(|entry| *entry /= divisor);
            }
        }
        Self::of_words(entries)
    }

    fn of_words(entries: &[i64]) -> Self {
        if entries.len() <= MAX_LENGTH && entries.iter().all(|entry| entry.unsigned_abs() < SMALL as u64) {
            Self(Entries::Small(entries.iter().map(|&entry| entry as i32).collect()))
        } else {
            Self(Entries::Large(entries.iter().map(|&entry| entry.into()).collect()))
        }
    }
}

impl FromIterator<i64> for Vector {
    fn from_iter<I: IntoIterator<Item = i64>>(entries: I) -> Self {
        Self::of_words(&Vec::from_iter(entries))
    }
}

impl FromIterator<Int> for Vector {
    fn from_iter<I: IntoIterator<Item = Int>>(entries: I) -> Self {
        let entries = Vec::from_iter(entries);
        match entries.iter().map(Int::to_i64).collect::<Option<Vec<_>>>() {
            Some(words) => Self::of_words(&words),
            None => Self(Entries::Large(entries.into())),
        }
    }
}

/// The lexicographic order.
impl Ord for Vector {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        match (self.small(), other.small()) {
            (Some(a), Some(b)) => a.cmp(b),
            _ => self.iter().cmp(other.iter()),
        }
    }
}

impl PartialOrd for Vector {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}
