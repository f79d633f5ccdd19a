//! From the unit that an input declares to SI.

use std::path::Path;

use shoal_geo::Declaration;
use shoal_text::{InputError, Table, Unit, quoted};

use crate::entry::Entry;

/// What a value is of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    /// Such as Manning's `n`, whose number is the same in every system.
    Coefficient,
    Share,
    /// Counted upwards.
    Height,
    Depth,
    Duration,
    Speed,
    /// A depth in a time.
    Rate,
    Discharge,
    Pressure,
}

impl Measure {
    fn description(self) -> (&'static [Unit], &'static str) {
        match self {
            Self::Coefficient | Self::Share => (&[Unit::ONE], "%"),
            Self::Height | Self::Depth => (&[Unit::METRE], "m"),
            Self::Duration => (&[Unit::SECOND], "s"),
            Self::Speed => (&[Unit::SPEED], "m/s"),
            Self::Rate => (&[Unit::SPEED], "mm/h"),
            Self::Discharge => (&[Unit::DISCHARGE, Unit::DISCHARGE_PER_WIDTH], "m3/s"),
            Self::Pressure => (&[Unit::PASCAL], "Pa"),
        }
    }

    /// The unit in which people like to see it, and what turns SI into that.
    pub(crate) fn customary(self) -> (&'static str, f64) {
        match self {
            Self::Coefficient | Self::Share => ("", 1.0),
            Self::Rate => ("mm/h", 3.6e6),
            Self::Discharge => ("m³/s", 1.0),
            _ => (self.description().1, 1.0),
        }
    }

    /// What a table says of a column's unit, and the doubts about it.
    pub(crate) fn declared_in(
        self,
        table: &Table,
        column: usize,
    ) -> Result<Declaration, InputError> {
        let mut declared = Declaration::default();
        if self == Self::Coefficient {
            return Ok(declared);
        }
        // A depth where a rate is wanted is found too, to be refused.
        let units = [
            self.description().0,
            if self == Self::Rate {
                &[Unit::METRE]
            } else {
                &[]
            },
        ]
        .concat();
        let stated = table.stated_unit(column, &|unit| {
            units.iter().any(|&own| unit.factor_to(own).is_some())
        })?;
        (declared.unit, declared.doubts) = (stated.unit, stated.doubts);
        Ok(declared)
    }

    /// From a unit to SI, or why there is no way.
    fn factor(self, text: &str) -> Result<f64, String> {
        let (units, example) = self.description();
        let unit =
            Unit::parse(text).ok_or_else(|| format!("the unit {} is not known", quoted(text)))?;
        let factor = units.iter().find_map(|&own| unit.factor_to(own));
        factor.ok_or_else(|| match self == Self::Rate && unit.factor_to(Unit::METRE).is_some() {
            true => format!("{} is a depth, and not a rate; set `totals = \"interval\"` if each value fell since the one before, or `\"running\"` if they add up", quoted(text)),
            false => format!("the unit {} does not measure what {example} does", quoted(text)),
        })
    }

    /// The same for what a file declares, which may be nothing.
    fn declared_factor(self, declared: &Declaration) -> Option<(&str, Result<f64, String>)> {
        let text = declared
            .unit
            .as_deref()
            .filter(|&text| self != Self::Coefficient && Unit::parse(text) != Some(Unit::ONE))?;
        let factor = self.factor(text);
        let is_chance = declared.is_unit_doubtful
            && factor.is_err()
            && !(self == Self::Rate && Self::Depth.factor(text).is_ok());
        (!is_chance).then_some((text, factor))
    }
}

/// The unit that an input's values were taken to be in, in words.
pub(crate) fn taken(
    entry: &Entry,
    declared: &Declaration,
    measure: Measure,
    scale: Option<f64>,
) -> Option<String> {
    let si = if measure == Measure::Rate {
        "m/s"
    } else {
        measure.customary().0
    };
    Some(
        match (entry.get("unit"), measure.declared_factor(declared), scale) {
            _ if si.is_empty() => return None,
            (Some(given), ..) => format!("{}, as `unit` says", quoted(given.as_written())),
            (None, _, Some(scale)) if scale != -1.0 => {
                format!("units of {scale:?} {si}, as `scale` says")
            }
            (None, Some((unit, _)), _) => quoted(unit),
            (None, None, _) => format!("{si}, as no unit is given"),
        },
    )
}

fn note(entry: &Entry, path: &Path, what: &str, unit: &str, factor: f64) -> f64 {
    if factor != 1.0 {
        let rounded: f64 = format!("{factor:.6e}").parse().unwrap_or(factor);
        entry.document.converted(
            path,
            format!("{what} in {}, multiplied by {rounded:?}", quoted(unit)),
            &[factor],
        );
    }
    factor
}

/// What turns a file's values into SI. `entry` may give their `unit`. Without that, any
/// `scale` but -1 is taken to be the conversion.
pub(crate) fn factor(
    entry: &Entry,
    path: &Path,
    declared: &Declaration,
    measure: Measure,
    scale: Option<f64>,
) -> Option<f64> {
    let (document, own_scale) = (entry.document, scale.filter(|&scale| scale != -1.0));
    if !document.rules.converts {
        return Some(1.0);
    }
    let factor = match (
        entry.get("unit"),
        measure.declared_factor(declared),
        own_scale,
    ) {
        (Some(given), ..) => note(
            entry,
            path,
            "values",
            given.text()?,
            given.check(measure.factor(given.text()?))?,
        ),
        (None, Some((unit, Ok(factor))), None) => note(entry, path, "values", unit, factor),
        (None, Some((_, Err(cause))), None) => {
            let example = measure.description().1;
            return entry.fail(InputError::new(
                path,
                format!(
                    "{cause}; `unit` says what the values are in, as in `unit = \"{example}\"`"
                ),
            ));
        }
        (None, Some((unit, Ok(factor))), Some(scale))
            if factor != 1.0 && (scale.abs() / factor - 1.0).abs() > 0.01 =>
        {
            document.warn(path, format!("the values are in {}, and `scale` takes the place of their conversion by {factor:.4e}; for both, give `unit` too", quoted(unit)));
            1.0
        }
        (None, None, None) if measure == Measure::Height && is_plan_in_feet(entry, declared) => {
            document.warn(path, "the positions are in feet, but the heights have no unit and are taken as metres; set `unit` to \"ft\", \"ftUS\" or \"m\"");
            1.0
        }
        _ => 1.0,
    };
    let is_turned =
        declared.is_downward && measure == Measure::Height && scale.is_none_or(|scale| scale > 0.0);
    if is_turned {
        document.converted(path, "depths below the datum, turned into heights", &[-1.0]);
    }
    Some(if is_turned { -factor } else { factor })
}

fn is_plan_in_feet(entry: &Entry, declared: &Declaration) -> bool {
    let given = entry
        .get("crs")
        .map(|crs| shoal_geo::Crs::parse(crs.as_written()));
    let unit = given
        .or(declared.crs.clone())
        .and_then(|crs| crs.ok()?.unit());
    declared
        .plan_unit
        .or(unit)
        .is_some_and(|metres| (0.304..0.305).contains(&metres))
}

/// The factor of a column that takes no `unit`.
pub(crate) fn column_factor(
    entry: &Entry,
    path: &Path,
    table: &Table,
    column: usize,
    measure: Measure,
) -> Result<f64, InputError> {
    let (declared, label) = (
        measure.declared_in(table, column)?,
        quoted(table.label(column)),
    );
    for doubt in &declared.doubts {
        entry.document.warn(
            path,
            format!(
                "{doubt}; write the unit in brackets after the column's name, as ({})",
                measure.description().1
            ),
        );
    }
    Ok(
        match measure
            .declared_factor(&declared)
            .filter(|_| entry.document.rules.converts)
        {
            Some((unit, Ok(factor))) => note(entry, path, &label, unit, factor),
            Some((_, Err(cause))) => {
                return Err(table.error(format!(
                    "column {label}: {cause}; write a unit such as ({}) in its heading",
                    measure.description().1
                )));
            }
            None => 1.0,
        },
    )
}

/// That column in SI.
pub(crate) fn column(
    entry: &Entry,
    path: &Path,
    table: &Table,
    column: usize,
    measure: Measure,
) -> Result<Vec<f64>, InputError> {
    let factor = column_factor(entry, path, table, column, measure)?;
    Ok(table
        .numbers(column)?
        .iter()
        .map(|value| factor * value)
        .collect())
}
