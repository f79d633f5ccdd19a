//! Resolves declarations to operators, or to an error on the token at fault.

use shoal_operators::{Family, Operators};
use syn::{Error, Ident};

use crate::parse::{Declaration, Input};

pub(crate) struct Element {
    pub name: Ident,
    pub operators: &'static Operators,
}

pub(crate) fn elements(input: Input) -> syn::Result<Vec<Element>> {
    let key = |operators: &Operators| (operators.kind(), operators.degree);
    let mut elements: Vec<Element> = Vec::new();
    for declaration in input.0 {
        let operators = resolve(&declaration)?;
        let name = declaration.name;
        if let Some(earlier) = elements.iter().find(|e| key(e.operators) == key(operators)) {
            let message = format!("this element is already declared as `{}`", earlier.name);
            return Err(Error::new(name.span(), message));
        }
        elements.push(Element { name, operators });
    }
    Ok(elements)
}

fn resolve(declaration: &Declaration) -> syn::Result<&'static Operators> {
    let Declaration {
        shape,
        degree,
        family,
        ..
    } = declaration;
    let value = degree.base10_parse()?;
    let operators = match (shape.to_string().as_str(), family) {
        ("interval", None) => shoal_operators::interval(value),
        ("interval", Some(family)) => {
            return Err(Error::new(family.span(), "an interval takes no family"));
        }
        ("triangle", Some(family)) if family == "enriched" => shoal_operators::enriched(value),
        ("triangle", Some(family)) => {
            let known = Family::ALL.into_iter().find(|known| family == known.name());
            let unknown = || {
                Error::new(
                    family.span(),
                    "expected `legendre`, `lobatto` or `enriched`",
                )
            };
            shoal_operators::triangle(value, known.ok_or_else(unknown)?)
        }
        ("triangle", None) => {
            let message = "a triangle needs a family: `legendre`, `lobatto` or `enriched`";
            return Err(Error::new(shape.span(), message));
        }
        _ => {
            return Err(Error::new(
                shape.span(),
                "expected `interval` or `triangle`",
            ));
        }
    };
    operators.ok_or_else(|| Error::new(degree.span(), "the degree must be 1, 2, 3 or 4"))
}
