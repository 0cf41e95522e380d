//! A walk through an XML file. Entities from a DTD are never expanded.

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use smallvec::SmallVec;

use crate::diagnostic::quoted;
use crate::{InputError, Source};

/// A visitor sees this many of the open elements.
const VISIBLE_DEPTH: usize = 4;

/// The name of the outermost element, if the file starts like XML.
pub(in crate::graph) fn root(source: &Source) -> Option<String> {
    let text = source.text().trim_start();
    if !["<?xml", "<graphml", "<gexf", "<!--", "<!DOCTYPE"].iter().any(|start| text.starts_with(start)) {
        return None;
    }
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(start) | Event::Empty(start)) => return Some(name_of(&start)),
            Ok(Event::Eof) | Err(_) => return Some(String::new()),
            Ok(_) => {}
        }
    }
}

fn name_of(start: &BytesStart) -> String {
    start.local_name().into_inner().to_owned()
}

pub(super) struct Element<'e> {
    source: &'e Source,
    line: usize,
    start: &'e BytesStart<'e>,
}

impl Element<'_> {
    pub(super) fn error(&self, cause: impl Into<String>) -> InputError {
        self.source.error(cause).at_line(self.line)
    }

    pub(super) fn optional(&self, key: &str) -> Result<Option<String>, InputError> {
        let attribute = self.start.try_get_attribute(key).map_err(|error| self.error(error.to_string()))?;
        let value = attribute.map(|attribute| attribute.normalized_value(XmlVersion::Implicit1_0).map(String::from));
        value.transpose().map_err(|error| self.error(error.to_string()))
    }

    pub(super) fn required(&self, key: &str) -> Result<String, InputError> {
        self.optional(key)?.ok_or_else(|| self.error(format!("<{}> needs the attribute `{key}`", name_of(self.start))))
    }
}

pub(super) enum Step<'e> {
    Open(Element<'e>),
    /// With the text that stands directly inside the element, after any elements in it.
    Close(&'e str),
}

/// Shows `visit` each element as it opens and closes, with the names of the innermost open elements and the line.
pub(super) fn walk(
    source: &Source,
    root: &str,
    mut visit: impl FnMut(&[&str], usize, Step) -> Result<(), InputError>,
) -> Result<(), InputError> {
    let mut reader = Reader::from_str(source.text());
    reader.config_mut().expand_empty_elements = true;
    let (mut path, mut text) = (Vec::<String>::new(), String::new());
    let (mut line, mut counted, mut deepest, mut meter) = (1, 0, 0, source.meter());
    let mut visit = |path: &[String], line, step: Step| {
        let visible = &path[path.len().saturating_sub(VISIBLE_DEPTH)..];
        visit(&SmallVec::<&str, VISIBLE_DEPTH>::from_iter(visible.iter().map(String::as_str)), line, step)
    };
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, source.text().len());
        line += source.text().as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let malformed = |error: quick_xml::Error| source.error(format!("malformed XML: {error}")).at_line(line);
        match reader.read_event().map_err(malformed)? {
            Event::Start(start) => {
                path.push(name_of(&start));
                if path[0] != root {
                    return Err(source.error(format!("expected <{root}>, found {}", quoted(&path[0]))).at_line(line));
                } else if path.len() > deepest {
                    deepest = path.len();
                    meter.take(4 * size_of::<String>())?;
                }
                text.clear();
                visit(&path, line, Step::Open(Element { source, line, start: &start }))?;
            }
            Event::Text(content) => text.push_str(&content.xml10_content()),
            Event::CData(content) => text.push_str(&content.xml10_content()),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", name.into_inner());
                text.push_str(&unescape(&reference).map_err(|error| malformed(error.into()))?);
            }
            Event::End(_) => {
                visit(&path, line, Step::Close(text.trim()))?;
                text.clear();
                path.pop();
            }
            Event::Eof if path.is_empty() => return Ok(()),
            Event::Eof => return Err(source.cut_short(format_args!("it has no </{root}>"))),
            _ => {}
        }
    }
}
