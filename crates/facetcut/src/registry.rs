//! The one list of problems. Every verb of the program works through it.

use facetcut_study::{Error, Problem};

/// The problems that a program knows by name.
#[derive(Default)]
pub struct Registry {
    problems: Vec<Box<dyn Problem>>,
}

impl Registry {
    /// The problems that come with facetcut.
    pub fn builtin() -> Self {
        let mut problems: Vec<Box<dyn Problem>> = vec![
            // In the order in which `facetcut list` shows them.
            Box::new(facetcut_slabel::SLabeling),
            Box::new(facetcut_mces::Mces),
            Box::new(facetcut_problems::Mip),
            Box::new(facetcut_problems::StableSet),
            Box::new(facetcut_problems::Clique),
            Box::new(facetcut_problems::SetCover),
            Box::new(facetcut_problems::Sequencing),
            Box::new(facetcut_problems::Tsp),
            Box::new(facetcut_problems::SpanningTree),
            Box::new(facetcut_qubo::QuboProblem),
        ];
        problems.extend(facetcut_matching::problems());
        Self { problems }
    }

    /// Adds a problem, in place of any with the same name.
    #[must_use]
    pub fn with(mut self, problem: impl Problem + 'static) -> Self {
        match self.problems.iter_mut().find(|known| known.entry().name == problem.entry().name) {
            Some(known) => *known = Box::new(problem),
            None => self.problems.push(Box::new(problem)),
        }
        self
    }

    /// All problems.
    pub fn problems(&self) -> impl Iterator<Item = &dyn Problem> {
        self.problems.iter().map(Box::as_ref)
    }

    /// The problem of this name.
    ///
    /// # Errors
    /// If there is none. The message suggests the nearest name.
    pub fn get(&self, name: &str) -> Result<&dyn Problem, Error> {
        Ok(self.problems[self.position(name)?].as_ref())
    }

    /// Hands over the problem of this name, for instance to [extend](crate::lab::extend) it.
    ///
    /// # Errors
    /// As [`get`](Self::get).
    pub fn take(mut self, name: &str) -> Result<Box<dyn Problem>, Error> {
        Ok(self.problems.swap_remove(self.position(name)?))
    }

    fn position(&self, name: &str) -> Result<usize, Error> {
        let names = || self.problems().map(|problem| problem.entry().name);
        names().position(|known| known == name).ok_or_else(|| Error::unknown_name("there is no problem", name, names()))
    }
}
