//! Turns a formula into postfix steps, by precedence climbing.

use std::f64::consts::PI;

use super::functions::{FUNCTIONS, Level, operator};
use super::{FormulaError, STACK, Step, tokens};
use crate::{parse_number, quoted, suggestion};

const MAX_BYTES: usize = 10_000;
const MAX_NESTING: usize = 100;

const VALUES: [(&str, Step); 4] = [
    ("x", Step::Variable(0)),
    ("y", Step::Variable(1)),
    ("t", Step::Variable(2)),
    ("pi", Step::Number(PI)),
];

fn look_up(table: &[(&str, Step)], name: &str) -> Option<Step> {
    table
        .iter()
        .find(|(known, _)| *known == name)
        .map(|&(_, step)| step)
}

pub(super) fn is_reserved(name: &str) -> bool {
    look_up(&VALUES, name)
        .or(look_up(FUNCTIONS, name))
        .is_some()
        || operator(name).is_some()
}

pub(super) fn parse(text: &str, constants: &[(String, f64)]) -> Result<Vec<Step>, FormulaError> {
    let rest = text.trim_start();
    let mut parser = Parser {
        text,
        rest,
        constants,
        steps: Vec::new(),
        height: 0,
        nesting: 0,
    };
    if text.len() > MAX_BYTES {
        return Err(parser.error(format!(
            "the formula is over the limit of {MAX_BYTES} characters"
        )));
    }
    parser.expression(Level::Whole)?;
    match parser.peek() {
        "" => Ok(parser.steps),
        ")" => Err(parser.error("this `)` closes nothing")),
        _ => Err(parser.unexpected("an operator")),
    }
}

struct Parser<'a> {
    text: &'a str,
    /// What is left, without leading space.
    rest: &'a str,
    constants: &'a [(String, f64)],
    steps: Vec<Step>,
    /// The number of values that the steps so far leave on the stack.
    height: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        tokens::first(self.rest)
    }

    fn advance(&mut self) {
        self.rest = self.rest[self.peek().len()..].trim_start();
    }

    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn error(&self, message: impl Into<String>) -> FormulaError {
        FormulaError::new(self.text, self.offset(), message)
    }

    fn unexpected(&self, wanted: &str) -> FormulaError {
        let token = self.peek();
        let follows_value = wanted != "a value";
        let advice = match token {
            "" => return self.error(format!("expected {wanted}, but the formula ends")),
            "=" => "; write `==` to compare",
            "," if follows_value => "; the decimal mark is a point",
            _ if follows_value && (token == "(" || tokens::is_name(token)) => {
                "; write `*` to multiply"
            }
            _ => "",
        };
        self.error(format!(
            "expected {wanted}, found {}{advice}",
            quoted(token)
        ))
    }

    fn too_deep(&self) -> FormulaError {
        self.error(format!("the formula is nested too deeply (limits: {MAX_NESTING} levels, {STACK} waiting values)"))
    }

    fn emit(&mut self, step: Step) -> Result<(), FormulaError> {
        self.height = self.height + 1 - step.operands();
        self.steps.push(step);
        if self.height > STACK {
            Err(self.too_deep())
        } else {
            Ok(())
        }
    }

    /// A value, and the operators after it that bind more tightly than `outer`.
    fn expression(&mut self, outer: Level) -> Result<(), FormulaError> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.too_deep());
        }
        self.value()?;
        let mut previous = outer;
        while let Some((level, step)) = operator(self.peek()).filter(|&(level, _)| level > outer) {
            if level == Level::Comparison && previous == level {
                return Err(self.error("comparisons do not chain; write `a < x and x < b`"));
            }
            self.advance();
            // Powers group to the right.
            self.expression(level.min(Level::Product))?;
            self.emit(step)?;
            previous = level;
        }
        self.nesting -= 1;
        Ok(())
    }

    fn value(&mut self) -> Result<(), FormulaError> {
        match self.peek() {
            sign @ ("+" | "-" | "\u{2212}") => {
                self.advance();
                self.expression(Level::Product)?;
                if sign == "+" {
                    Ok(())
                } else {
                    self.emit(Step::Unary(|a| -a, |a| -a))
                }
            }
            "(" => {
                let opening = self.offset();
                self.advance();
                self.expression(Level::Whole)?;
                self.close(opening)
            }
            token if tokens::is_number(token) => {
                let value = parse_number(token).filter(|value| value.is_finite());
                let value = value.ok_or_else(|| {
                    self.error(format!("{} is not a finite number", quoted(token)))
                })?;
                self.advance();
                self.emit(Step::Number(value))
            }
            name if tokens::is_name(name) => match look_up(FUNCTIONS, name) {
                Some(step) => self.call(name, step),
                None => self.named_value(name),
            },
            _ => Err(self.unexpected("a value")),
        }
    }

    fn close(&mut self, opening: usize) -> Result<(), FormulaError> {
        match self.peek() {
            ")" => {
                self.advance();
                Ok(())
            }
            "" => Err(FormulaError::new(
                self.text,
                opening,
                "this `(` is never closed",
            )),
            _ => Err(self.unexpected("an operator or `)`")),
        }
    }

    fn named_value(&mut self, name: &str) -> Result<(), FormulaError> {
        let constant = self.constants.iter().find(|(known, _)| known == name);
        if let Some(step) =
            look_up(&VALUES, name).or(constant.map(|&(_, value)| Step::Number(value)))
        {
            self.advance();
            return self.emit(step);
        }
        let constants = self.constants.iter().map(|(name, _)| name.as_str());
        let (kind, advice) = match self.rest[name.len()..].trim_start().starts_with('(') {
            true if name == "log" => ("function", "write `ln` or `log10`".to_owned()),
            true => (
                "function",
                suggestion(name, FUNCTIONS.iter().map(|entry| entry.0)),
            ),
            false => (
                "name",
                suggestion(name, VALUES.iter().map(|entry| entry.0).chain(constants)),
            ),
        };
        Err(self.error(format!("unknown {kind} {}; {advice}", quoted(name))))
    }

    fn call(&mut self, name: &str, step: Step) -> Result<(), FormulaError> {
        let start = self.offset();
        self.advance();
        let opening = self.offset();
        if self.peek() != "(" {
            return Err(self.error(format!("expected `(` after `{name}`")));
        }
        let takes_more = matches!(name, "min" | "max");
        let mut given = 0;
        while given == 0 || self.peek() == "," {
            self.advance();
            self.expression(Level::Whole)?;
            given += 1;
            if takes_more && given > 2 {
                self.emit(step)?;
                given -= 1;
            }
        }
        self.close(opening)?;
        if given != step.operands() {
            let message = format!(
                "`{name}` takes {} argument(s), not {given}",
                step.operands()
            );
            return Err(FormulaError::new(self.text, start, message));
        }
        self.emit(step)
    }
}
