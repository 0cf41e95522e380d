//! One HTML page that holds all it shows. It has no script and loads nothing.

use facetcut_study::Drawing;

use crate::{Svg, Table, drawing};

const STYLE: &str = include_str!("page.css");

/// Makes text safe in HTML and SVG, between tags and in quoted attributes. XML cannot hold most control characters.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A plot or drawing of a page.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figure {
    /// A name for its file, such as `bound-by-round.svg`. It never depends on a user's names.
    pub file_name: String,
    /// An SVG document.
    pub svg: String,
}

/// A page that is written from top to bottom. It escapes every text that it is given.
#[derive(Clone, Debug)]
pub struct Document {
    title: String,
    body: String,
    figures: Vec<Figure>,
    /// Keeps the files of several pages apart.
    file_prefix: String,
}

impl Document {
    /// A page with only a title.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), body: String::new(), figures: Vec::new(), file_prefix: String::new() }
    }

    /// Starts the file name of each later figure with this.
    #[must_use]
    pub fn with_file_prefix(self, file_prefix: String) -> Self {
        Self { file_prefix, ..self }
    }

    /// The HTML document.
    pub fn html(&self) -> String {
        let (title, body) = (escape(&self.title), &self.body);
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<link rel=\"icon\" href=\"data:,\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n"
        )
    }

    /// The plots and drawings, each as a file of its own.
    pub fn figures(&self) -> &[Figure] {
        &self.figures
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escape(text));
    }

    /// Adds a paragraph that stands out as bad news.
    pub fn alert(&mut self, text: &str) {
        self.body += &format!("<p class=\"verdict bad\">{}</p>\n", escape(text));
    }

    /// Adds a paragraph that stands out as the page's conclusion.
    pub fn verdict(&mut self, text: &str) {
        self.body += &format!("<p class=\"verdict\">{}</p>\n", escape(text));
    }

    /// Adds a row of main figures, each under its name.
    pub fn facts(&mut self, facts: &[(&str, String)]) {
        let facts: String = facts
            .iter()
            .map(|(name, value)| format!("<div><dt>{name}</dt><dd>{}</dd></div>\n", escape(value)))
            .collect();
        self.body += &format!("<dl>\n{facts}</dl>\n");
    }

    /// Adds a table under a heading, unless it has no row.
    pub fn table(&mut self, heading: &str, table: &Table) {
        if !table.is_empty() {
            self.body += &format!("<h2>{}</h2>\n<div class=\"scrolls\">{}</div>\n", escape(heading), table.to_html());
        }
    }

    /// Sets the figures that `fill` adds side by side.
    pub fn gallery(&mut self, fill: impl FnOnce(&mut Self)) {
        self.body += "<div class=\"figures\">\n";
        fill(self);
        self.body += "</div>\n";
    }

    /// Adds the graphs of a solution under a heading.
    pub fn drawing(&mut self, heading: &str, drawing: &Drawing) {
        self.body += &format!("<h2>{}</h2>\n", escape(heading));
        self.panels("solution", drawing);
    }

    /// Adds graphs side by side. `name` begins the names of their files.
    pub fn panels(&mut self, name: &str, drawing: &Drawing) {
        self.gallery(|page| {
            for (number, panel) in (1..).zip(drawing) {
                match drawing::paint(panel) {
                    Ok(svg) => page.figure(&format!("{name}-{number}"), &panel.title, svg),
                    Err(reason) => page.paragraph(&format!("{}: {reason}.", panel.title)),
                }
            }
        });
    }

    /// Adds another page below a rule.
    pub fn append(&mut self, part: &Self) {
        self.body += &format!("<hr>\n<h1>{}</h1>\n{}", escape(&part.title), part.body);
        self.figures.extend_from_slice(&part.figures);
    }

    /// Adds another page, folded up under its title.
    pub fn append_folded(&mut self, part: Self) {
        self.body += &format!("<details><summary>{}</summary>\n{}</details>\n", escape(&part.title), part.body);
        self.figures.extend(part.figures);
    }

    /// Adds a picture, with a link that saves it. `name` is the stem of its file's name.
    pub fn figure(&mut self, name: &str, caption: &str, svg: Svg) {
        let (file_name, svg) = (format!("{}{name}.svg", self.file_prefix), svg.finish());
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" -.,/:=()".contains(&byte);
        let address: String = svg
            .bytes()
            .map(|byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
            .collect();
        self.body += &format!(
            "<figure>\n{svg}<figcaption>{} <a download=\"{file_name}\" href=\"data:image/svg+xml,{address}\">Save as SVG</a>\
             </figcaption>\n</figure>\n",
            escape(caption)
        );
        self.figures.push(Figure { file_name, svg });
    }
}
