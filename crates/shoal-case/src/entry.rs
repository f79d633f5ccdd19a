//! A value in a case file, which knows its place and notes its own faults.

use std::fmt::Display;

use shoal_text::{InputError, quoted, suggestion};
use toml::Spanned;
use toml::de::DeValue;

use crate::document::Document;

/// Keys that have only one place, which is easily missed.
const HOMES: [(&str, &[&str]); 6] = [
    (
        "",
        &["end_time", "gravity", "title", "start", "crs", "timezone"],
    ),
    ("mesh", &["periodic"]),
    ("bed", &["manning"]),
    (
        "sources",
        &[
            "rain",
            "coriolis",
            "inflows",
            "infiltration",
            "wind",
            "pressure",
            "roofs",
            "viscosity",
        ],
    ),
    ("scheme", &["degree", "quadrature"]),
    (
        "output",
        &[
            "gauges",
            "sections",
            "gauge_every",
            "checkpoint_every",
            "observed",
            "netcdf",
        ],
    ),
];

#[derive(Clone)]
pub(crate) struct Entry<'a> {
    pub document: &'a Document<'a>,
    /// The last part of the key.
    pub name: &'a str,
    /// The whole key, with dots; empty for the file itself.
    pub key: String,
    key_offset: usize,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Entry<'a> {
    pub(crate) fn root(document: &'a Document<'a>, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self {
            document,
            name: "",
            key: String::new(),
            key_offset: 0,
            value,
        }
    }

    fn fail_at<T>(&self, offset: usize, message: impl Display) -> Option<T> {
        let Document { path, text, .. } = self.document;
        self.document.fail(|| match self.key.as_str() {
            "" => InputError::new(path, message),
            key => {
                InputError::new(path, format!("{}: {message}", quoted(key))).at_offset(text, offset)
            }
        })
    }

    /// Notes a fault of the value.
    pub(crate) fn fail<T>(&self, message: impl Display) -> Option<T> {
        self.fail_at(self.value.span().start, message)
    }

    /// Notes a doubt about the value, with its line.
    pub(crate) fn warn(&self, message: impl Display) {
        let Document { path, text, .. } = self.document;
        let line = 1 + text[..self.value.span().start].matches('\n').count();
        self.document.warn(
            path,
            format!("line {line}: {}: {message}", quoted(&self.key)),
        );
    }

    /// Notes a fault of the key.
    pub(crate) fn reject(&self, message: impl Display) {
        self.fail_at::<()>(self.key_offset, message);
    }

    /// Notes a fault some bytes into a string.
    pub(crate) fn fail_in_text<T>(&self, offset: usize, message: impl Display) -> Option<T> {
        let written = &self.document.text[self.value.span()];
        // With escapes in it, the string is not found, and its start must do.
        let within = self
            .as_text()
            .and_then(|text| written.find(text))
            .map_or(0, |start| start + offset);
        self.fail_at(self.value.span().start + within, message)
    }

    pub(crate) fn check<T>(&self, result: Result<T, impl Display>) -> Option<T> {
        result.map_or_else(|cause| self.fail(cause), Some)
    }

    pub(crate) fn expected<T>(&self, what: &str) -> Option<T> {
        let written = self.document.text[self.value.span()]
            .lines()
            .next()
            .unwrap_or_default();
        self.fail(format!("expected {what}, found {}", quoted(written)))
    }

    pub(crate) fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub(crate) fn as_text(&self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    pub(crate) fn as_number(&self) -> Option<f64> {
        match self.value.get_ref() {
            DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
                .ok()
                .map(|n| n as f64),
            DeValue::Float(real) => real.as_str().parse().ok(),
            _ => None,
        }
    }

    pub(crate) fn as_list(&self) -> Option<Vec<Self>> {
        let items = self.value.get_ref().as_array()?.iter();
        Some(
            items
                .map(|value| Self {
                    value,
                    key_offset: value.span().start,
                    ..self.clone()
                })
                .collect(),
        )
    }

    pub(crate) fn text(&self) -> Option<&'a str> {
        self.as_text().or_else(|| self.expected("text in quotes"))
    }

    /// Text, or a date without quotes.
    pub(crate) fn as_written(&self) -> &'a str {
        self.as_text()
            .unwrap_or(&self.document.text[self.value.span()])
    }

    pub(crate) fn flag(&self) -> Option<bool> {
        self.value
            .get_ref()
            .as_bool()
            .or_else(|| self.expected("true or false"))
    }

    fn number_that(&self, what: &str, test: impl Fn(f64) -> bool) -> Option<f64> {
        self.as_number()
            .filter(|&value| value.is_finite() && test(value))
            .or_else(|| self.expected(what))
    }

    pub(crate) fn number(&self) -> Option<f64> {
        self.number_that("a finite number", |_| true)
    }

    pub(crate) fn positive(&self) -> Option<f64> {
        self.number_that("a number above 0", |value| value > 0.0)
    }

    pub(crate) fn non_negative(&self) -> Option<f64> {
        self.number_that("a number that is not negative", |value| value >= 0.0)
    }

    /// A whole number from 1 to `most`.
    pub(crate) fn count(&self, most: usize) -> Option<usize> {
        let fits = |value: f64| value.fract() == 0.0 && (1.0..=most as f64).contains(&value);
        self.number_that(&format!("a whole number from 1 to {most}"), fits)
            .map(|value| value as usize)
    }

    pub(crate) fn list<T>(&self, read: impl Fn(&Self) -> Option<T>) -> Option<Vec<T>> {
        self.as_list()
            .or_else(|| self.expected("a list in square brackets"))?
            .iter()
            .map(read)
            .collect()
    }

    pub(crate) fn pair<T>(&self, read: impl Fn(&Self) -> Option<T>) -> Option<[T; 2]> {
        match self.as_list().as_deref() {
            Some([first, second]) => Some([read(first)?, read(second)?]),
            _ => self.expected("two numbers in square brackets"),
        }
    }

    pub(crate) fn point(&self) -> Option<[f64; 2]> {
        self.pair(Self::number)
    }

    /// What one of the given words stands for.
    pub(crate) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Option<T> {
        let word = self.text()?;
        let chosen = choices
            .iter()
            .find(|choice| choice.0 == word)
            .map(|choice| choice.1);
        let words = choices.iter().map(|choice| choice.0);
        chosen.or_else(|| {
            self.fail(format!(
                "{} is not known; {}",
                quoted(word),
                suggestion(word, words)
            ))
        })
    }

    fn children(&self) -> impl Iterator<Item = Self> {
        self.value
            .get_ref()
            .as_table()
            .into_iter()
            .flatten()
            .map(|(name, value)| Self {
                document: self.document,
                name: name.get_ref(),
                key: if self.key.is_empty() {
                    name.get_ref().to_string()
                } else {
                    format!("{}.{}", self.key, name.get_ref())
                },
                key_offset: name.span().start,
                value,
            })
    }

    /// A table's entries, whatever their keys, in the order written.
    pub(crate) fn entries(&self) -> Vec<Self> {
        if !self.is_table() {
            self.expected::<()>("a table of keys and values");
        }
        let mut entries: Vec<Self> = self.children().collect();
        entries.sort_by_key(|entry| entry.key_offset);
        entries
    }

    /// Notes a fault unless this is a table with no keys but these.
    pub(crate) fn allow(&self, keys: &[&str]) -> &Self {
        for entry in self
            .entries()
            .iter()
            .filter(|entry| !keys.contains(&entry.name))
        {
            let advice = match HOMES.iter().find(|(_, names)| names.contains(&entry.name)) {
                Some(("", _)) => {
                    "it belongs at the top of the file, above the first [section]".to_owned()
                }
                Some((home, _)) => format!("it belongs in [{home}]"),
                None => suggestion(entry.name, keys),
            };
            entry.reject(format!("unknown key; {advice}"));
        }
        self
    }

    /// An entry of this table, if it is there.
    pub(crate) fn get(&self, name: &str) -> Option<Self> {
        self.children().find(|entry| entry.name == name)
    }

    /// Whether this is `{ file = ... }`, rather than a table of names of which one is `file`.
    pub(crate) fn names_file(&self) -> bool {
        let is_text = |entry: &Self| entry.as_text().is_some();
        self.get("file").is_some_and(|file| {
            is_text(&file)
                || file
                    .as_list()
                    .is_some_and(|paths| paths.first().is_some_and(is_text))
        })
    }

    /// A table in this one, if it is there, checked by [`Entry::allow`].
    pub(crate) fn section(&self, name: &str, keys: &[&str]) -> Option<Self> {
        self.get(name).inspect(|section| _ = section.allow(keys))
    }

    pub(crate) fn require(&self, name: &str) -> Option<Self> {
        self.one_of(&[name])
    }

    /// The only entry with one of these keys.
    pub(crate) fn one_of(&self, names: &[&str]) -> Option<Self> {
        let found = self.at_most_one_of(names);
        if found.is_none() && self.is_table() {
            return self.fail(format!("needs `{}`", names.join("` or `")));
        }
        found
    }

    pub(crate) fn at_most_one_of(&self, names: &[&str]) -> Option<Self> {
        let mut found = names.iter().filter_map(|name| self.get(name));
        let first = found.next()?;
        found.for_each(|other| {
            other.reject(format!("cannot be given together with `{}`", first.name))
        });
        Some(first)
    }

    /// Adds the value to the fingerprint, whatever its layout, comments or order of keys.
    pub(crate) fn absorb(&self) {
        self.document.absorb(self.key.as_bytes());
        self.document
            .absorb(self.as_text().unwrap_or_default().as_bytes());
        let number = self
            .as_number()
            .or(self.value.get_ref().as_bool().map(f64::from));
        self.document
            .absorb(&number.unwrap_or_default().to_le_bytes());
        let mut parts: Vec<Self> = self.children().collect();
        parts.sort_by_key(|part| part.name);
        parts.extend(self.as_list().unwrap_or_default());
        parts
            .iter()
            .filter(|part| !["end_time", "output.observed"].contains(&part.key.as_str()))
            .for_each(Self::absorb);
    }
}
