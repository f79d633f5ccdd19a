//! One line of a text mesh, a card, read field by field.

use std::fmt::Display;
use std::path::Path;

use shoal_text::{InputError, parse_number, quoted};

use crate::draft::Id;

pub(super) struct Card<'a> {
    path: &'a Path,
    line: usize,
    rest: &'a str,
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || character == ','
}

/// The lines that are not blank.
pub(super) fn cards<'a>(text: &'a str, path: &'a Path) -> impl Iterator<Item = Card<'a>> {
    let all = text
        .lines()
        .zip(1..)
        .map(move |(rest, line)| Card { path, line, rest });
    all.filter(|card| !card.rest().is_empty())
}

impl<'a> Card<'a> {
    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn error(&self, message: impl Display) -> InputError {
        InputError::new(self.path, message).on_line(self.line)
    }

    /// What has not been read.
    pub(super) fn rest(&self) -> &'a str {
        self.rest.trim_matches(is_separator)
    }

    pub(super) fn word(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start_matches(is_separator);
        let (word, rest) = text.split_at(text.find(is_separator).unwrap_or(text.len()));
        self.rest = rest;
        Some(word).filter(|word| !word.is_empty())
    }

    pub(super) fn parse<T>(
        &mut self,
        what: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, InputError> {
        let word = self
            .word()
            .ok_or_else(|| self.error(format!("expected {what}, but the line ends")))?;
        parse(word).ok_or_else(|| self.error(format!("expected {what}, found {}", quoted(word))))
    }

    /// A whole number; a remark may follow it without a space.
    pub(super) fn whole(&mut self, what: &str) -> Result<u64, InputError> {
        self.parse(what, |word| word.split(['!', '=']).next()?.parse().ok())
    }

    pub(super) fn node_numbers(&mut self, count: usize) -> Result<Vec<Id>, InputError> {
        (0..count).map(|_| self.whole("a node number")).collect()
    }

    /// A node's number and its three coordinates.
    pub(super) fn node(&mut self) -> Result<(Id, [f64; 3]), InputError> {
        let id = self.whole("a node number")?;
        let mut position = [0.0; 3];
        for (value, what) in
            position
                .iter_mut()
                .zip(["a node's x", "a node's y", "a node's height or depth"])
        {
            *value = self.parse(what, |word| {
                parse_number(word).filter(|value| value.is_finite())
            })?;
        }
        Ok((id, position))
    }
}
