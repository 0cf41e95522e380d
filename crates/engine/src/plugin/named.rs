//! A closure with a name, which is all that most plug-ins are.

pub(super) struct Named<F> {
    pub(super) name: String,
    pub(super) function: F,
}
