//! The JSON of saved classes. Everything in it goes by the variables' names.

use facetcut_hull::{Frame, Int, Symmetry, Vector};
use facetcut_study::Error;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Contents;
use crate::linear::{Names, Terms, magnitude};
use crate::run::{MAX_VARIABLES, Run};
use crate::{Equation, Inequality};

const SCHEMA: u32 = 1;
const KIND: &str = "facet classes";

/// Cuts are handed on as doubles, which hold whole numbers exactly up to here.
const MAX_EXACT: f64 = (1_u64 << 53) as f64;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct File {
    schema: u32,
    kind: String,
    pub(super) problem: String,
    pub(super) instance: String,
    pub(super) method: String,
    /// The model's fingerprint.
    pub(super) model: String,
    pub(super) variables: Vec<String>,
    /// Each under the variable that it determines, which no other one has.
    equations: IndexMap<String, Equation>,
    symmetries: Vec<Substitution>,
    classes: Vec<Class>,
}

/// An affine map of the variables that no equation determines.
#[derive(Debug, Serialize, Deserialize)]
struct Substitution {
    denominator: i64,
    /// The numerator of each variable that does not stay as it is.
    images: IndexMap<String, Image>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Image {
    terms: Terms,
    constant: i64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Class {
    #[serde(flatten)]
    inequality: Inequality,
    /// Of an orbit that is too large to list: members that a search should not have to find again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    members: Vec<Inequality>,
}

impl File {
    pub(super) fn new(run: &Run, names: &Names, model: String, contents: &Contents) -> Result<Self, Error> {
        let equation = |(own, equation): &(usize, Vector)| Ok((names.name(*own).to_owned(), names.equation(equation)?));
        let class = |members: &Vec<Vector>| {
            let mut members = members.iter().map(|member| names.inequality(member)).collect::<Result<Vec<_>, _>>()?;
            Ok(Class { inequality: members.remove(0), members })
        };
        Ok(Self {
            schema: SCHEMA,
            kind: KIND.to_owned(),
            problem: run.problem.entry().name.to_owned(),
            instance: run.instance.name().to_owned(),
            method: run.settings.method.clone(),
            model,
            variables: names.all().to_vec(),
            equations: contents.frame.equations().iter().map(equation).collect::<Result<_, Error>>()?,
            symmetries: contents.generators.iter().map(|map| Substitution::of(map, &contents.frame, names)).collect(),
            classes: contents.classes.iter().map(class).collect::<Result<_, Error>>()?,
        })
    }

    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let value: Value = serde_json::from_str(text).map_err(|cause| format!("it is no JSON: {cause}"))?;
        if value["kind"] != KIND {
            return Err("it holds no saved classes; `discover` and `facets` write those with --save".to_owned());
        }
        if value["schema"] != SCHEMA {
            return Err(format!("it has schema {}, and this version reads schema {SCHEMA}", value["schema"]));
        }
        serde_json::from_str(text).map_err(|cause| cause.to_string())
    }

    /// With a line for each field, and for each symmetry and class, so that a class is easily struck out.
    pub(super) fn to_json(&self) -> String {
        let Ok(Value::Object(fields)) = serde_json::to_value(self) else { unreachable!("a struct is an object") };
        let field = |(name, value): (&String, &Value)| match value.as_array() {
            Some(items) if items.first().is_some_and(Value::is_object) => {
                format!(
                    "  {name:?}: [\n    {}\n  ]",
                    Vec::from_iter(items.iter().map(Value::to_string)).join(",\n    ")
                )
            }
            _ => format!("  {name:?}: {value}"),
        };
        format!("{{\n{}\n}}\n", Vec::from_iter(fields.iter().map(field)).join(",\n"))
    }

    pub(super) fn contents(&self) -> Result<Contents, String> {
        if self.variables.len() > MAX_VARIABLES {
            return Err(format!("it has more than {MAX_VARIABLES} variables"));
        }
        let names = Names::new(self.variables.clone())?;
        let equation = |(own, equation): (&String, _)| Ok((names.axis(own)?, names.vector_of_equation(equation)?));
        let equations = self.equations.iter().map(equation).collect::<Result<_, String>>()?;
        let frame = Frame::solved(self.variables.len() + 1, equations)
            .ok_or("an equation's own variable must occur in it, and in no other")?;
        let member = |inequality| match names.vector_of_inequality(inequality)? {
            full if magnitude(&full) > MAX_EXACT => Err(format!("{inequality} has a number beyond 2^53")),
            full => Ok(full),
        };
        let members = self.classes.iter().map(|class| [&class.inequality].into_iter().chain(&class.members));
        Ok(Contents {
            generators: self.symmetries.iter().map(|map| map.to_symmetry(&frame, &names)).collect::<Result<_, _>>()?,
            classes: members.map(|members| members.map(member).collect()).collect::<Result<_, _>>()?,
            frame,
        })
    }
}

impl Substitution {
    fn of(map: &Symmetry, frame: &Frame, names: &Names) -> Self {
        let name = |coordinate: usize| names.name(frame.free()[coordinate]).to_owned();
        let image = |row: &[(usize, i64)]| Image {
            terms: row.iter().filter(|term| term.0 > 0).map(|&(column, entry)| (name(column), entry)).collect(),
            constant: row.iter().find(|term| term.0 == 0).map_or(0, |term| term.1),
        };
        let moved = map.rows().iter().enumerate().skip(1).filter(|&(own, row)| row[..] != [(own, map.denominator())]);
        Self { denominator: map.denominator(), images: moved.map(|(own, row)| (name(own), image(row))).collect() }
    }

    fn to_symmetry(&self, frame: &Frame, names: &Names) -> Result<Symmetry, String> {
        let (denominator, length) = (Int::from(self.denominator), frame.free().len());
        let coordinate = |name: &String| {
            let found = frame.free().binary_search(&names.axis(name)?);
            found.map_err(|_| format!("a symmetry has {name}, which an equation determines"))
        };
        let mut rows: Vec<_> = (0..length).map(|own| Vector::unit(length, own).times(&denominator)).collect();
        for (name, image) in &self.images {
            let mut row = vec![0; length];
            row[0] = image.constant;
            for (name, &coefficient) in &image.terms {
                row[coordinate(name)?] = coefficient;
            }
            rows[coordinate(name)?] = row.into_iter().collect();
        }
        let map = (self.denominator > 0).then(|| Symmetry::new(&rows, &denominator)).flatten();
        map.filter(|map| map.inverse().is_some())
            .ok_or_else(|| "a symmetry needs a positive denominator, small numbers and an inverse".to_owned())
    }
}
