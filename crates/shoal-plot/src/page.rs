//! One self-contained HTML page, built from text that is always escaped.

use crate::escape;

/// How a verdict is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// Green.
    Good,
    /// Amber.
    Warning,
    /// Red.
    Bad,
    /// Grey.
    Neutral,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Warning => "warning",
            Self::Bad => "bad",
            Self::Neutral => "neutral",
        }
    }
}

/// A table's cell. Plain text converts into one.
#[derive(Clone, Debug)]
pub struct Cell {
    markup: String,
    /// `None` for a blank, which suits any column.
    is_number: Option<bool>,
}

impl Cell {
    /// A coloured verdict.
    pub fn badge(text: &str, tone: Tone) -> Self {
        let markup = format!(
            r#"<span class="badge {}">{}</span>"#,
            tone.class(),
            escape(text)
        );
        Self {
            markup,
            is_number: Some(false),
        }
    }

    /// A link to the heading with this text.
    pub fn link(text: &str, heading: &str) -> Self {
        let markup = format!(r##"<a href="#{}">{}</a>"##, anchor(heading), escape(text));
        Self {
            markup,
            is_number: Some(false),
        }
    }
}

impl<T: AsRef<str>> From<T> for Cell {
    fn from(text: T) -> Self {
        let text = text.as_ref();
        let is_blank = matches!(text, "" | "-" | "–" | "—");
        let is_number = (!is_blank).then(|| text.trim_end_matches('%').parse::<f64>().is_ok());
        Self {
            markup: escape(text),
            is_number,
        }
    }
}

fn anchor(heading: &str) -> String {
    let words = heading
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").to_lowercase()
}

/// A page, written from top to bottom.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    body: String,
}

impl Page {
    /// A page with this title at its top.
    pub fn new(title: &str) -> Self {
        Self {
            title: escape(title),
            body: String::new(),
        }
    }

    fn element(&mut self, tag: &str, attributes: &str, markup: &str) -> &mut Self {
        self.body += &format!("<{tag}{attributes}>{markup}</{tag}>\n");
        self
    }

    /// Starts a section, which [`Cell::link`] can point at.
    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.element("h2", &format!(r#" id="{}""#, anchor(text)), &escape(text))
    }

    /// Starts a part of a section, which [`Cell::link`] can point at.
    pub fn subheading(&mut self, text: &str) -> &mut Self {
        self.element("h3", &format!(r#" id="{}""#, anchor(text)), &escape(text))
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.element("p", "", &escape(text))
    }

    /// Names the table that follows.
    pub fn table_title(&mut self, text: &str) -> &mut Self {
        self.element("h3", "", &escape(text))
    }

    /// Adds a paragraph in small print, such as a caption.
    pub fn note(&mut self, text: &str) -> &mut Self {
        self.element("p", r#" class="note""#, &escape(text))
    }

    /// Adds a coloured box.
    pub fn banner(&mut self, text: &str, tone: Tone) -> &mut Self {
        self.element(
            "p",
            &format!(r#" class="banner {}""#, tone.class()),
            &escape(text),
        )
    }

    /// Adds a row of headline figures, each a name and a value.
    pub fn facts<'a>(&mut self, facts: impl IntoIterator<Item = (&'a str, String)>) -> &mut Self {
        let fact = |(name, value): (&str, String)| {
            format!(
                "<div><dt>{}</dt><dd>{}</dd></div>",
                escape(name),
                escape(&value)
            )
        };
        self.element("dl", "", &facts.into_iter().map(fact).collect::<String>())
    }

    /// Adds a table. Columns of numbers are set to the right.
    pub fn table(
        &mut self,
        header: impl IntoIterator<Item = impl Into<Cell>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>,
    ) -> &mut Self {
        let header: Vec<Cell> = header.into_iter().map(Into::into).collect();
        let rows: Vec<Vec<Cell>> = rows
            .into_iter()
            .map(|row| row.into_iter().map(Into::into).collect())
            .collect();
        let holds_numbers = |column: usize| {
            rows.iter()
                .filter_map(|row| row.get(column)?.is_number)
                .all(|is_number| is_number)
        };
        let classes: Vec<_> = (0..header.len())
            .map(|column| {
                if holds_numbers(column) {
                    r#" class="number""#
                } else {
                    ""
                }
            })
            .collect();
        let line = |tag: &str, cells: &[Cell]| {
            let cells = cells.iter().enumerate().map(|(column, cell)| {
                format!(
                    "<{tag}{}>{}</{tag}>",
                    classes.get(column).unwrap_or(&""),
                    cell.markup
                )
            });
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let body: String = rows.iter().map(|row| line("td", row)).collect();
        let table = format!(
            "<table><thead>{}</thead><tbody>{body}</tbody></table>",
            line("th", &header)
        );
        self.element("div", r#" class="table""#, &table)
    }

    /// Adds figures side by side, wrapping as the window requires. They are SVG, and go in as they are.
    pub fn figures(&mut self, svgs: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        let figures = svgs
            .into_iter()
            .map(|svg| format!("<figure>{}</figure>", svg.as_ref()));
        self.element("div", r#" class="figures""#, &figures.collect::<String>())
    }

    /// Adds text that keeps its lines and spaces.
    pub fn listing(&mut self, text: &str) -> &mut Self {
        self.element("pre", "", &escape(text))
    }

    /// Adds HTML as it is. Any user's text in it must have been through [`escape`].
    pub fn markup(&mut self, html: &str) -> &mut Self {
        self.body += html;
        self
    }

    /// Adds a part that stays folded until the reader opens it.
    pub fn folded(&mut self, summary: &str, fill: impl FnOnce(&mut Self)) -> &mut Self {
        self.body += &format!("<details><summary>{}</summary>\n", escape(summary));
        fill(self);
        self.body += "</details>\n";
        self
    }

    /// The whole document.
    pub fn finish(&self) -> String {
        let Self { title, body } = self;
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n\
             <body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n",
            include_str!("page.css")
        )
    }
}
