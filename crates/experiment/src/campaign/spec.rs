//! A user's campaign, read from TOML. Every mistake is found here, with its line, before anything runs.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::{Path, PathBuf};

use facetcut_formats::Source;
use facetcut_report::SCHEMA;
use facetcut_study::{Error, Problem, ProblemOptions, Settings};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Campaign, Configuration, Controls, Folder, Input, Limits, Problems, Verb};

/// Stands in the list of cut sets for the method's own choice.
const DEFAULT_CUTS: &str = "default";

type List<T> = Spanned<Vec<Spanned<T>>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Spec {
    schema: Option<Spanned<u32>>,
    problem: Spanned<String>,
    instances: List<Value>,
    #[serde(default)]
    verb: Verb,
    methods: Option<List<String>>,
    cuts: Option<List<String>>,
    seeds: Option<List<u64>>,
    #[serde(alias = "time-limit")]
    time_limit: Option<Spanned<f64>>,
    #[serde(alias = "node-limit")]
    node_limit: Option<u64>,
    #[serde(alias = "memory-limit")]
    memory_limit: Option<NonZeroUsize>,
    threads: Option<NonZeroUsize>,
    #[serde(default)]
    options: BTreeMap<String, Spanned<Value>>,
    #[serde(default)]
    settings: BTreeMap<Spanned<String>, BTreeMap<String, Spanned<Value>>>,
}

struct Reader<'a> {
    source: &'a Source,
    folder: &'a Folder,
}

impl Campaign {
    /// Reads a campaign. Its paths count from the source's own folder, and generated instances go into `folder`.
    ///
    /// # Errors
    /// For any mistake: a key, problem, method, family or option that does not exist, or a file that cannot be read.
    pub fn read(source: &Source, problems: Problems, folder: &Folder) -> Result<Self, Error> {
        let reader = Reader { source, folder };
        let spec: Spec = toml::from_str(source.text())
            .map_err(|error| reader.error(error.span().unwrap_or(0..0), error.message()))?;
        if let Some(schema) = spec.schema.filter(|schema| *schema.get_ref() != SCHEMA) {
            let cause = format!("the campaign has schema {}, and this version reads schema {SCHEMA}", schema.get_ref());
            return Err(reader.error(schema.span(), cause));
        }
        let problem = problems(spec.problem.get_ref()).map_err(|error| reader.error(spec.problem.span(), error))?;

        let methods =
            reader.list(spec.methods, Settings::default().method, |method| Settings::new(method).validate(problem))?;
        let cut_sets = reader.list(spec.cuts, DEFAULT_CUTS.to_owned(), |cuts| {
            if cuts == DEFAULT_CUTS { Ok(()) } else { Settings::default().with_cuts(cuts).validate(problem) }
        })?;
        if let Some(name) = spec.settings.keys().next().filter(|_| spec.verb == Verb::Root) {
            return Err(reader.error(name.span(), "settings are for the verb solve"));
        }
        let mut configurations = Vec::new();
        for method in &methods {
            for cuts in &cut_sets {
                let cuts = (cuts != DEFAULT_CUTS).then(|| cuts.clone());
                let method = method.clone();
                configurations.push(Configuration { verb: spec.verb, method, cuts, ..Configuration::default() });
            }
        }
        if let Some(limit) = spec.time_limit.as_ref().filter(|limit| !(0.0..f64::INFINITY).contains(limit.get_ref())) {
            return Err(reader.error(limit.span(), "the time limit must be a number of seconds"));
        }
        Ok(Self {
            name: "results".to_owned(),
            title: format!("Campaign {}", Path::new(source.name()).file_stem().unwrap_or_default().display()),
            problem: problem.entry().name.to_owned(),
            options: reader.options(spec.options, problem)?,
            configurations: reader.with_settings(configurations, spec.settings)?,
            seeds: reader.list(spec.seeds, 0, |_| Ok(()))?,
            instances: reader.instances(&spec.instances)?,
            limits: Limits {
                time_limit: spec.time_limit.map(Spanned::into_inner),
                node_limit: spec.node_limit,
                memory_limit: spec.memory_limit.map(usize::from),
                threads: spec.threads.map(usize::from),
            },
            notes: Vec::new(),
            paper: None,
        })
    }
}

impl Reader<'_> {
    fn error(&self, span: Range<usize>, cause: impl Display) -> Error {
        let line = 1 + self.source.text().bytes().take(span.start).filter(|&byte| byte == b'\n').count();
        self.source.error(cause.to_string()).at_line(line).into()
    }

    /// The distinct, checked items of a list that is not empty; or the default alone.
    fn list<T: PartialEq + Display>(
        &self,
        list: Option<List<T>>,
        default: T,
        check: impl Fn(&T) -> Result<(), Error>,
    ) -> Result<Vec<T>, Error> {
        let Some(list) = list else { return Ok(vec![default]) };
        if list.get_ref().is_empty() {
            return Err(self.error(list.span(), "the list is empty"));
        }
        let mut items = Vec::new();
        for item in list.into_inner() {
            check(item.get_ref()).map_err(|error| self.error(item.span(), error))?;
            if items.contains(item.get_ref()) {
                return Err(self.error(item.span(), format!("{} is listed twice", item.get_ref())));
            }
            items.push(item.into_inner());
        }
        Ok(items)
    }

    /// Each configuration under each of the named settings, in the file's order.
    fn with_settings(
        &self,
        plain: Vec<Configuration>,
        settings: BTreeMap<Spanned<String>, BTreeMap<String, Spanned<Value>>>,
    ) -> Result<Vec<Configuration>, Error> {
        if settings.is_empty() {
            return Ok(plain);
        }
        let mut settings = Vec::from_iter(settings);
        settings.sort_by_key(|(name, _)| name.span().start);
        let mut configurations = Vec::new();
        for configuration in &plain {
            for (name, keys) in &settings {
                let mut controls = Controls::default();
                for (key, value) in keys {
                    controls.insert(key, value.get_ref()).map_err(|cause| self.error(value.span(), cause))?;
                }
                let name = name.get_ref();
                let name = if plain.len() == 1 { name.clone() } else { format!("{}, {name}", configuration.label()) };
                configurations.push(Configuration { name: Some(name), controls, ..configuration.clone() });
            }
        }
        Ok(configurations)
    }

    fn options(
        &self,
        given: BTreeMap<String, Spanned<Value>>,
        problem: &dyn Problem,
    ) -> Result<BTreeMap<String, Option<String>>, Error> {
        let mut options = BTreeMap::new();
        for (name, value) in given {
            let name = name.replace('_', "-");
            let named = ProblemOptions::default().with(&name, "");
            named.validate(problem).map_err(|error| self.error(value.span(), error))?;
            let known = problem.options().into_iter().find(|option| option.name == name);
            let text = match (known.is_none_or(|option| option.value.is_some()), value.get_ref()) {
                (false, Value::Boolean(false)) => continue,
                (false, Value::Boolean(true)) => None,
                (true, Value::String(text)) => Some(text.clone()),
                (true, Value::Integer(number)) => Some(number.to_string()),
                (true, Value::Float(number)) => Some(number.to_string()),
                (false, _) => return Err(self.error(value.span(), format!("{name} is true or false"))),
                (true, _) => return Err(self.error(value.span(), format!("{name} is a number or a string"))),
            };
            options.insert(name, text);
        }
        Ok(options)
    }

    fn instances(&self, list: &List<Value>) -> Result<Vec<Input>, Error> {
        let (mut inputs, mut names) = (Vec::new(), HashSet::new());
        for entry in list.get_ref() {
            for mut input in self.inputs(entry.get_ref()).map_err(|error| self.error(entry.span(), error))? {
                if inputs.iter().any(|known: &Input| known.files == input.files) {
                    return Err(self.error(entry.span(), format!("{} is listed twice", input.name)));
                }
                let mut candidates =
                    [input.name.clone()].into_iter().chain((2..).map(|copy| format!("{} #{copy}", input.name)));
                input.name = candidates.find(|name| names.insert(name.clone())).expect("the candidates never end");
                inputs.push(input);
            }
        }
        if inputs.is_empty() { Err(self.error(list.span(), "the list is empty")) } else { Ok(inputs) }
    }

    fn inputs(&self, entry: &Value) -> Result<Vec<Input>, Error> {
        let base = Path::new(self.source.name()).parent().unwrap_or(Path::new(""));
        let stem = |file: &PathBuf| Source::from_text(file.display().to_string(), "").stem().to_owned();
        let input = |files: &[PathBuf]| Input::of(Vec::from_iter(files.iter().map(stem)).join("+"), files);
        let misfit = || {
            Error::Usage(
                r#"an instance is "a path or pattern", ["two", "files"] or { generate = "grid 5" }"#.to_owned(),
            )
        };
        match entry {
            Value::String(pattern) => matching_files(base, pattern)?.into_iter().map(|file| input(&[file])).collect(),
            Value::Array(files) if !files.is_empty() => {
                let files: Option<Vec<_>> = files.iter().map(|file| Some(base.join(file.as_str()?))).collect();
                Ok(vec![input(&files.ok_or_else(misfit)?)?])
            }
            Value::Table(table) if table.len() == 1 => {
                let recipe = table.get("generate").and_then(Value::as_str).ok_or_else(misfit)?;
                Ok(vec![
                    self.folder
                        .generate(&Vec::from_iter(recipe.replace("--", "").split_whitespace()).join("-"), recipe)?,
                ])
            }
            _ => Err(misfit()),
        }
    }
}

/// The file of this very name, or else those that it matches as a pattern, in order.
fn matching_files(base: &Path, pattern: &str) -> Result<Vec<PathBuf>, Error> {
    if base.join(pattern).is_file() {
        return Ok(vec![base.join(pattern)]);
    }
    let whole = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(pattern);
    let matches =
        glob::glob(&whole.to_string_lossy()).map_err(|error| Error::Usage(format!("{pattern}: {}", error.msg)))?;
    let paths: Vec<_> = matches.collect::<Result<_, _>>().map_err(|error| Error::Usage(error.to_string()))?;
    let files: Vec<_> = paths.into_iter().filter(|path| path.is_file()).collect();
    if files.is_empty() {
        Err(Error::Usage(format!("no file matches {}", base.join(pattern).display())))
    } else {
        Ok(files)
    }
}
