//! Formulas in `x`, `y` and `t`.

mod functions;
mod parser;
mod tokens;

use std::fmt;

use num_dual::Dual64;

/// The most values that evaluation holds at once.
const STACK: usize = 64;

/// One step of a formula in postfix order.
#[derive(Clone, Copy, Debug)]
enum Step {
    Number(f64),
    /// 0 for `x`, 1 for `y`, 2 for `t`.
    Variable(usize),
    /// A function, and the same in dual numbers for its derivative.
    Unary(fn(f64) -> f64, fn(Dual64) -> Dual64),
    Binary(fn(f64, f64) -> f64, fn(Dual64, Dual64) -> Dual64),
    /// `if(condition, a, b)`.
    Select,
}

/// A parsed formula. Comparisons give 1 or 0, `-x^2` is `-(x^2)`, and `2^3^2` is `2^(3^2)`.
#[derive(Clone, Debug)]
pub struct Formula {
    steps: Vec<Step>,
}

impl Formula {
    /// Parses a formula.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        Self::with_constants(text, &[])
    }

    /// Parses a formula that may also use the given names.
    pub fn with_constants(text: &str, constants: &[(String, f64)]) -> Result<Self, FormulaError> {
        parser::parse(text, constants).map(|steps| Self { steps })
    }

    /// Whether a name is well formed and free for a constant.
    pub fn is_free_name(name: &str) -> bool {
        tokens::is_name(name) && !parser::is_reserved(name)
    }

    /// Whether `x` or `y` occurs.
    pub fn uses_space(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::Variable(0 | 1)))
    }

    /// Whether `t` occurs.
    pub fn uses_time(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::Variable(2)))
    }

    /// The value. A `NaN` anywhere gives `NaN`, except in the branch of an `if` that is not taken.
    pub fn at(&self, x: f64, y: f64, t: f64) -> f64 {
        let mut stack = [0.0; STACK];
        let mut height = 0;
        for step in &self.steps {
            height -= step.operands();
            let operand = |k: usize| stack[height + k];
            stack[height] = match *step {
                Step::Number(value) => value,
                Step::Variable(index) => [x, y, t][index],
                Step::Unary(function, _) => function(operand(0)),
                Step::Binary(..) if operand(0).is_nan() || operand(1).is_nan() => f64::NAN,
                Step::Binary(function, _) => function(operand(0), operand(1)),
                Step::Select if operand(0).is_nan() => f64::NAN,
                Step::Select => operand(if operand(0) == 0.0 { 2 } else { 1 }),
            };
            height += 1;
        }
        stack[0]
    }

    /// The value at `[x, y, t]`, and its exact derivative along `direction`.
    pub fn differentiate(&self, point: [f64; 3], direction: [f64; 3]) -> [f64; 2] {
        let mut stack = [Dual64::from(0.0); STACK];
        let mut height = 0;
        for step in &self.steps {
            height -= step.operands();
            let operands = &stack[height..height + step.operands()];
            let is_constant = operands.iter().all(|operand| operand.eps == 0.0);
            // The root of a constant 0 has no slope, though its formula gives 0 / 0.
            let joined =
                |value, dual: Dual64| Dual64::new(value, if is_constant { 0.0 } else { dual.eps });
            stack[height] = match *step {
                Step::Number(value) => value.into(),
                Step::Variable(index) => Dual64::new(point[index], direction[index]),
                Step::Unary(plain, dual) => joined(plain(operands[0].re), dual(operands[0])),
                Step::Binary(plain, dual) => joined(
                    plain(operands[0].re, operands[1].re),
                    dual(operands[0], operands[1]),
                ),
                Step::Select => operands[if operands[0].re == 0.0 { 2 } else { 1 }],
            };
            height += 1;
        }
        [stack[0].re, stack[0].eps]
    }
}

impl Step {
    fn operands(&self) -> usize {
        match self {
            Self::Number(_) | Self::Variable(_) => 0,
            Self::Unary(..) => 1,
            Self::Binary(..) => 2,
            Self::Select => 3,
        }
    }
}

/// Why a formula cannot be read. It prints as the cause, then the text with a mark under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormulaError {
    offset: usize,
    message: String,
    before: String,
    after: String,
}

impl FormulaError {
    fn new(text: &str, offset: usize, message: impl Into<String>) -> Self {
        const CONTEXT: usize = 50;
        let printable = |part: &str| part.replace(char::is_control, " ");
        let start = text.floor_char_boundary(offset.saturating_sub(CONTEXT));
        let end = text.floor_char_boundary(offset + CONTEXT);
        let (before, after) = (
            printable(&text[start..offset]),
            printable(&text[offset..end]),
        );
        Self {
            offset,
            message: message.into(),
            before,
            after,
        }
    }

    /// The place, in bytes from the formula's start.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for FormulaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            message,
            before,
            after,
            ..
        } = self;
        write!(
            f,
            "{message}\n    {before}{after}\n    {}^",
            " ".repeat(before.chars().count())
        )
    }
}

impl std::error::Error for FormulaError {}
