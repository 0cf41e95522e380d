//! Making instances, making them smaller, and writing them.

use facetcut_study::Instance;

pub(crate) fn boxed(instance: impl Instance + 'static) -> Box<dyn Instance> {
    Box::new(instance)
}

/// The text that a writer of files produces.
pub(crate) fn text_of(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Option<String> {
    let mut bytes = Vec::new();
    write(&mut bytes).ok().and_then(|()| String::from_utf8(bytes).ok())
}

pub(crate) fn all_but<T: Clone>(items: &[T], gone: usize) -> Vec<T> {
    [&items[..gone], &items[gone + 1..]].concat()
}

/// The indices as they read once the item `gone` is no more.
pub(crate) fn renumbered_without(indices: &[usize], gone: usize) -> Vec<usize> {
    indices.iter().filter(|&&index| index != gone).map(|&index| index - usize::from(index > gone)).collect()
}
