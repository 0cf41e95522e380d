//! The files of PORTA and of cddlib. The variables are numbered in the model's order.

use std::collections::HashSet;
use std::io::{self, Write};

use facetcut_engine::Status;
use facetcut_hull::{Int, Vector};

use super::{Facets, Lists};

/// A format for a polytope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HullFormat {
    /// PORTA's equations and inequalities, `.ieq`.
    PortaInequalities,
    /// PORTA's points and rays, `.poi`.
    PortaPoints,
    /// The H-representation of cddlib and lrs, `.ine`.
    CddInequalities,
    /// The V-representation of cddlib and lrs, `.ext`.
    CddPoints,
}

impl HullFormat {
    /// The format that has this extension.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "ieq" => Some(Self::PortaInequalities),
            "poi" => Some(Self::PortaPoints),
            "ine" => Some(Self::CddInequalities),
            "ext" => Some(Self::CddPoints),
            _ => None,
        }
    }
}

impl Facets {
    /// Why there is nothing to [write](Self::write) in a format, if so. Some of the facets would pass for all.
    pub fn obstacle_to(&self, format: HullFormat) -> Option<&'static str> {
        let needs_facets = matches!(format, HullFormat::PortaInequalities | HullFormat::CddInequalities);
        match &self.lists {
            None if self.status == Status::Optimal => Some("the model has no solution"),
            None => Some("the list of solutions is not complete"),
            Some(lists) if needs_facets && lists.description.halt.is_some() => {
                Some("the list of facets is not complete")
            }
            Some(_) => None,
        }
    }

    /// Writes the equations and every facet, or the vertices and rays. After a limit, the points are all solutions.
    ///
    /// # Errors
    /// If writing fails, or there is an [obstacle](Self::obstacle_to).
    pub fn write(&self, format: HullFormat, out: &mut dyn Write) -> io::Result<()> {
        let (Some(lists), None) = (&self.lists, self.obstacle_to(format)) else {
            return Err(io::Error::other(self.obstacle_to(format).unwrap_or_default()));
        };
        let (out, count) = (&mut io::BufWriter::new(out), self.variables.len());
        match format {
            HullFormat::PortaInequalities => lists.write_ieq(count, out)?,
            HullFormat::PortaPoints => lists.write_poi(count, out)?,
            HullFormat::CddInequalities | HullFormat::CddPoints => {
                for (number, name) in (1..).zip(&self.variables) {
                    writeln!(out, "* x{number} is {}", name.escape_debug())?;
                }
                if format == HullFormat::CddPoints {
                    lists.write_ext(count, out)
                } else {
                    lists.write_ine(count, out)
                }?;
            }
        }
        out.flush()
    }
}

impl Lists {
    fn facets(&self) -> impl Iterator<Item = Vector> {
        self.description.orbits.members().map(|facet| self.frame.lift(facet))
    }

    /// The points and the rays. A polyhedron that holds a line has no vertex, and needs all its points.
    fn points_and_rays(&self) -> (Vec<&Vector>, Vec<&Vector>) {
        let (rays, mut points): (Vec<_>, Vec<_>) = self.generators.iter().partition(|point| point.get(0).is_zero());
        if let Some(vertices) = self.description.vertices.as_ref().filter(|vertices| !vertices.is_empty()) {
            let vertices: HashSet<_> = vertices.iter().map(Vector::primitive).collect();
            points.retain(|point| vertices.contains(&self.frame.project(point).primitive()));
        }
        (points, rays)
    }

    fn write_ieq(&self, count: usize, out: &mut impl Write) -> io::Result<()> {
        let (points, _) = self.points_and_rays();
        writeln!(out, "DIM = {count}\n\nVALID\n{}\n\nINEQUALITIES_SECTION", coordinates(points[0]))?;
        let equations = self.equations.iter().map(|equation| (equation.clone(), "=="));
        for (number, (row, sign)) in (1..).zip(equations.chain(self.facets().map(|facet| (facet, "<=")))) {
            write!(out, "({number:4})")?;
            for (axis, entry) in row.iter().enumerate().skip(1).filter(|(_, entry)| !entry.is_zero()) {
                let (sign, size) = if entry.signum() < 0 { ('+', -&entry) } else { ('-', entry) };
                if size == Int::ONE { write!(out, " {sign}x{axis}") } else { write!(out, " {sign}{size}x{axis}") }?;
            }
            writeln!(out, " {sign} {}", row.get(0))?;
        }
        writeln!(out, "\nEND")
    }

    fn write_poi(&self, count: usize, out: &mut impl Write) -> io::Result<()> {
        let (points, rays) = self.points_and_rays();
        writeln!(out, "DIM = {count}")?;
        for (section, generators) in [("CONV", points), ("CONE", rays)].into_iter().filter(|(_, all)| !all.is_empty()) {
            writeln!(out, "\n{section}_SECTION")?;
            generators.into_iter().try_for_each(|generator| writeln!(out, "{}", coordinates(generator)))?;
        }
        writeln!(out, "\nEND")
    }

    fn write_ine(&self, count: usize, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "H-representation")?;
        let equations = self.equations.len();
        if equations > 0 {
            writeln!(out, "linearity {equations} {}", spaced((1..=equations).map(|row| row.to_string())))?;
        }
        writeln!(out, "begin\n{} {} integer", equations + self.description.orbits.num_members(), count + 1)?;
        for row in self.equations.iter().cloned().chain(self.facets()) {
            writeln!(out, "{}", spaced(row.iter().map(|entry| entry.to_string())))?;
        }
        writeln!(out, "end")
    }

    fn write_ext(&self, count: usize, out: &mut impl Write) -> io::Result<()> {
        let (points, rays) = self.points_and_rays();
        writeln!(out, "V-representation\nbegin\n{} {} rational", points.len() + rays.len(), count + 1)?;
        for generator in points.into_iter().chain(rays) {
            writeln!(out, "{} {}", generator.get(0).signum(), coordinates(generator))?;
        }
        writeln!(out, "end")
    }
}

/// A point's fractions in lowest terms, or a ray's whole numbers.
fn coordinates(generator: &Vector) -> String {
    let height = generator.get(0).max(Int::ONE);
    spaced(generator.iter().skip(1).map(|entry| {
        let divisor = entry.gcd(&height);
        match (entry.divided_by(&divisor), height.divided_by(&divisor)) {
            (whole, denominator) if denominator == Int::ONE => whole.to_string(),
            (numerator, denominator) => format!("{numerator}/{denominator}"),
        }
    }))
}

fn spaced(words: impl Iterator<Item = String>) -> String {
    Vec::from_iter(words).join(" ")
}
